/**
 * The work that follows a change to a campaign, and how campaigns share the threads and the heap.
 */
@NullMarked
package io.carpool.stream.scheduling;

import org.jspecify.annotations.NullMarked;
