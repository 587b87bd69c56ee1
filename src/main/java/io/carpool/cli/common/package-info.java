/**
 * What all commands share: the terminal, exit codes, the way to the service, and safe writing of
 * files.
 */
@NullMarked
package io.carpool.cli.common;

import org.jspecify.annotations.NullMarked;
