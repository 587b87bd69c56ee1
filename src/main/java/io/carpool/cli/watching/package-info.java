/** The watcher of {@code publish --watch}, which sends files as they appear. */
@NullMarked
package io.carpool.cli.watching;

import org.jspecify.annotations.NullMarked;
