/** Users' files in, arrays out; and arrays into the files that likelihood codes read. */
@NullMarked
package io.carpool.format;

import org.jspecify.annotations.NullMarked;
