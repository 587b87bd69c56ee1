/** The names of the topics and stores, and the encoding of the records in them. */
@NullMarked
package io.carpool.stream.records;

import org.jspecify.annotations.NullMarked;
