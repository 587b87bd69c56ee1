/** The HTTP API, its event feeds and metrics, and the dashboard's files. */
@NullMarked
package io.carpool.web;

import org.jspecify.annotations.NullMarked;
