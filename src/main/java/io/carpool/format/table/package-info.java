/**
 * What every file format is read into: arrays, tables and columns, with the limits on their size.
 */
@NullMarked
package io.carpool.format.table;

import org.jspecify.annotations.NullMarked;
