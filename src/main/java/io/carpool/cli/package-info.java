/** The commands: flags in, sentences and exit codes out. */
@NullMarked
package io.carpool.cli;

import org.jspecify.annotations.NullMarked;
