package io.carpool.campaign;

import io.carpool.estimate.Matrices;
import io.carpool.moments.SecondMoments;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** The rules for settings that are tables. Each returns the table as it is kept. */
final class TableRules {
  private static final int MOST_PARAMETERS = 50;

  /** Files written with six digits are symmetric to this, in units of √(Σᵢᵢ Σⱼⱼ). */
  private static final double ASYMMETRY = 1e-5;

  private TableRules() {}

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
