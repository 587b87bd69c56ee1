/** The {@code carpool} program. Its commands are in the packages below this one. */
@NullMarked
package io.carpool.cli;

import org.jspecify.annotations.NullMarked;
