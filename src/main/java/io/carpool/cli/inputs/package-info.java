/** The flags that name users' files and settings, and the reading of those files. */
@NullMarked
package io.carpool.cli.inputs;

import org.jspecify.annotations.NullMarked;
