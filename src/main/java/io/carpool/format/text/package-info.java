/** Reads text tables and JSON. */
@NullMarked
package io.carpool.format.text;

import org.jspecify.annotations.NullMarked;
