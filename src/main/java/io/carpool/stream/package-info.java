/**
 * Campaigns on Kafka: records, topics, the topology and its stores, and the embedded broker. Start
 * at {@link io.carpool.stream.Engine}.
 */
@NullMarked
package io.carpool.stream;

import org.jspecify.annotations.NullMarked;
