package io.carpool.campaign;

import io.carpool.estimate.Matrices;
import io.carpool.moments.SecondMoments;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** The rules for settings that are tables. Each returns the table as it is kept. */
final class Tables {
  private static final int MOST_PARAMETERS = 50;

  /** Files written with six digits are symmetric to this, in units of √(Σᵢᵢ Σⱼⱼ). */
  private static final double ASYMMETRY = 1e-5;

  private Tables() {}

  static Table column(Table table) {
    if (table.columns() > 1 && table.rows().length > 1) {
      throw new BadInput("it must be one value per bin, and this is " + table);
    }
    return new Table(table.columns() == 1 ? table.rows() : Matrices.transposed(table.rows()));
  }

  static Table covariance(Table table) {
    double[][] rows = table.rows();
    if (rows.length != table.columns()) {
      throw new BadInput("a covariance is square, and this is " + table);
    }
    double[][] symmetric = new double[rows.length][rows.length];
    for (int i = 0; i < rows.length; i++) {
      if (rows[i][i] < 0) {
        throw new BadInput("the variance of bin " + i + " is negative, so this is no covariance");
      }
      for (int j = 0; j <= i; j++) {
        if (Math.abs(rows[i][j] - rows[j][i]) > ASYMMETRY * Math.sqrt(rows[i][i] * rows[j][j])) {
          throw new BadInput(
              "a covariance is symmetric, and here (" + i + ", " + j + ") differs from its mirror");
        }
        symmetric[i][j] = (rows[i][j] + rows[j][i]) / 2;
        symmetric[j][i] = symmetric[i][j];
      }
    }
    return new Table(symmetric);
  }

  static Table sampleCovariance(Table runs) {
    if (runs.rows().length < 2 || runs.columns() > Run.MOST_BINS) {
      throw new BadInput("it must hold two or more runs, one to a row, and this is " + runs);
    }
    SecondMoments moments = new SecondMoments(runs.columns());
    for (double[] run : runs.rows()) {
      moments.add(run);
    }
    return new Table(moments.covariance());
  }

  static List<String> binMismatches(Settings settings, double[] x) {
    List<String> problems = new ArrayList<>();
    for (Setting<?> setting : Setting.all()) {
      Setting<Table> xColumn = setting.xColumn();
      Table given = xColumn == null ? null : settings.get(xColumn);
      double[] own = given == null ? x : Matrices.transposed(given.rows())[0];
      if (given != null && own.length == x.length && !BinPositions.binsApart(x, own).isEmpty()) {
        problems.add(
            setting.flag()
                + " is on other bins than the runs (its x is "
                + BinPositions.contrast(x, own)
                + "). Give it for the same bins, with x in the same units");
      }
    }
    Table derivatives = settings.get(Setting.DERIVATIVES);
    if (derivatives != null && derivatives.rows().length == x.length && x.length > 2) {
      for (int k = 0; k < derivatives.columns(); k++) {
        if (columnEquals(derivatives, k, x)) {
          problems.add(
              "--derivatives: column "
                  + (k + 1)
                  + " holds the runs' x values, and would count as a parameter. Remove it, or name"
                  + " it k in a header");
        }
      }
    }
    return problems;
  }

  private static boolean columnEquals(Table table, int column, double[] x) {
    for (int bin = 0; bin < x.length; bin++) {
      if (!(Math.abs(table.rows()[bin][column] - x[bin]) <= 1e-3 * Math.abs(x[bin]))) {
        return false;
      }
    }
    return true;
  }

  static Table parts(Table table) {
    double[] bins = table.rows()[0];
    if (table.rows().length != 1
        || table.names().isEmpty()
        || !Arrays.stream(bins).allMatch(n -> n >= 1 && n <= Run.MOST_BINS && n == Math.rint(n))) {
      throw new BadInput("it must have the parts' names, and one row with their numbers of bins");
    }
    return new Table(
        table.names().stream().map(name -> Names.printable(name, Names.LONGEST_CAMPAIGN)).toList(),
        table.rows());
  }

  static Table derivatives(Table table) {
    if (table.columns() > MOST_PARAMETERS) {
      throw new BadInput(
          "it must be bins x parameters, with at most "
              + MOST_PARAMETERS
              + " parameters, and this is "
              + table
              + ". Is it transposed?");
    }
    List<String> names = new ArrayList<>();
    for (int k = 0; k < table.columns(); k++) {
      String name = table.names().isEmpty() ? "p" + k : table.names().get(k);
      names.add(Names.printable(name, Names.LONGEST_CAMPAIGN));
    }
    return new Table(names, table.rows());
  }
}
