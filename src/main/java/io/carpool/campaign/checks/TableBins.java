package io.carpool.campaign.checks;

import io.carpool.campaign.Setting;
import io.carpool.campaign.Settings;
import io.carpool.campaign.Table;
import io.carpool.campaign.ledger.BinPositions;
import io.carpool.estimate.Matrices;
import java.util.ArrayList;
import java.util.List;

/** Checks that the settings' tables are on the same bins as the runs. */
final class TableBins {
  private TableBins() {}

  /** Why each table that has the right size is not for runs with these x values. */
  public static List<String> mismatches(Settings settings, double[] x) {
    List<String> problems = new ArrayList<>();
    for (Setting<?> setting : List.of(Setting.SURROGATE_MEAN, Setting.DERIVATIVES)) {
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
}
