/** The commands that run the service or work on its data folder. */
@NullMarked
package io.carpool.cli.serving;

import org.jspecify.annotations.NullMarked;
