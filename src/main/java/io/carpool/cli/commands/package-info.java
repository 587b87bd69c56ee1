/** The commands that talk to a service or work on files. */
@NullMarked
package io.carpool.cli.commands;

import org.jspecify.annotations.NullMarked;
