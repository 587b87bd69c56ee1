/** Finds and mends Kafka data that has lost records, and salvages the runs where it cannot. */
@NullMarked
package io.carpool.stream.recovery;

import org.jspecify.annotations.NullMarked;
