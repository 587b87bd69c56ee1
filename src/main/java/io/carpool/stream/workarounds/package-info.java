/**
 * Code that exists only because of how Kafka behaves. Each class gives its reason, so that it can
 * be removed once Kafka no longer needs it.
 */
@NullMarked
package io.carpool.stream.workarounds;

import org.jspecify.annotations.NullMarked;
