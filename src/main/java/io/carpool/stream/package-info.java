/**
 * Campaigns on Kafka. Start at {@link io.carpool.stream.Engine}, which runs one instance of the
 * service. This package carries out commands and answers reads. It builds on the subpackages {@code
 * records}, {@code stores}, {@code scheduling}, {@code workarounds} and {@code topology}, in that
 * order, and {@code recovery} builds on it.
 */
@NullMarked
package io.carpool.stream;

import org.jspecify.annotations.NullMarked;
