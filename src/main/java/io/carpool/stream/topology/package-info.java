/** The Kafka Streams application: its settings, and how records reach the shards. */
@NullMarked
package io.carpool.stream.topology;

import org.jspecify.annotations.NullMarked;
