/**
 * The HTTP API from the outside, for commands and for instances that ask each other. It loads no
 * Kafka class, so that commands start fast.
 */
@NullMarked
package io.carpool.client;

import org.jspecify.annotations.NullMarked;
