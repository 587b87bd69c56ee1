package io.carpool.campaign;

import java.util.Arrays;
import java.util.List;

/**
 * The value of a setting that is an array. The rows are kept and not copied, so leave them
 * unchanged.
 *
 * @param names of the columns; empty where there are none
 * @param rows one for each bin. A setting with one value for each bin also takes a single row
 */
public record Table(List<String> names, double[][] rows) {

  /**
   * Creates a table.
   *
   * @throws BadInput if it is empty, if its rows differ in length, or if it has names but not one
   *     for each column
   */
  public Table {
    if (rows.length == 0 || rows[0].length == 0) {
      throw new BadInput("the table is empty");
    }
    for (double[] row : rows) {
      if (row.length != rows[0].length) {
        throw new BadInput("the table has rows of " + rows[0].length + " and of " + row.length);
      }
    }
    if (!names.isEmpty() && names.size() != rows[0].length) {
      throw new BadInput(names.size() + " names are given for " + rows[0].length + " columns");
    }
  }

  /** A table with no column names. */
  public Table(double[][] rows) {
    this(List.of(), rows);
  }

  public int columns() {
    return rows[0].length;
  }

  @Override
  public boolean equals(Object other) {
    return other instanceof Table table
        && names.equals(table.names)
        && Arrays.deepEquals(rows, table.rows);
  }

  @Override
  public int hashCode() {
    return 31 * names.hashCode() + Arrays.deepHashCode(rows);
  }

  @Override
  public String toString() {
    return rows.length + " x " + columns();
  }
}
