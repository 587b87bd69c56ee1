package io.carpool.format;

import io.carpool.Internal;
import io.carpool.campaign.BadInput;
import io.carpool.campaign.Setting;
import io.carpool.campaign.Settings;
import io.carpool.campaign.Table;
import io.carpool.campaign.Words;
import io.carpool.format.table.Axes;
import io.carpool.format.table.BadFile;
import io.carpool.format.table.Column;
import io.carpool.format.table.ColumnNames;
import io.carpool.format.table.FileTable;
import io.carpool.format.table.HeaderRow;
import io.carpool.format.table.Indices;
import io.carpool.format.table.Limits;
import io.carpool.format.table.Orientation;
import io.carpool.format.table.XRanges;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * The table of a setting such as {@code --derivatives}, with its x values set apart.
 *
 * @param x one for each bin, where the file has them
 * @param description one line that says what was read
 */
@Internal
public record SettingFile(
    Setting<?> setting, Table table, double @Nullable [] x, String description) {

  /** Names for x that no parameter has. Others, such as r and theta, are x only if they look so. */
  private static final Pattern ONLY_X =
      Pattern.compile("(?i)k.*|ell.*|bin.*|radius.*|wavenumber.*");

  /**
   * Reads a setting's file, and cuts it by the selection's ranges if it has x values.
   *
   * @param selection its key and x column are this file's own; the latter may be "none"
   */
  public static SettingFile read(Setting<?> setting, Path file, Selection selection) {
    return Inputs.naming(
        file.toString(),
        () -> {
          FileTable table = Inputs.open(file).table(selection.key(), null, null, Limits.FILE);
          XRanges ranges = new XRanges(selection.xRange(), false);
          if (setting.equals(Setting.REFERENCE_SIMULATIONS)) {
            return ofRuns(setting, referenceRuns(table, selection, ranges));
          }
          // --header speaks of tables of runs, and must not take a bin from any other file.
          Boolean header = Boolean.FALSE.equals(selection.header()) ? Boolean.FALSE : null;
          if (setting.equals(Setting.SURROGATE_MEAN)) {
            boolean severalColumns = table.width() > 2 && table.rows() > 1;
            Selection mean =
                new Selection(
                    severalColumns && table.hasNames() ? selection.columns() : List.of(),
                    null,
                    null,
                    null,
                    false,
                    0,
                    null,
                    header,
                    selection.flatten(),
                    false,
                    false);
            return ofMean(setting, OwnFile.read(table, mean, ranges));
          }
          return ofBins(setting, upright(table, header), selection.xColumn(), ranges);
        });
  }

  /** The settings with a table that came as JSON, where only its name can mark a column as x. */
  public static Settings addTable(Settings settings, Setting<?> setting, Table given) {
    if (given.names().isEmpty() || setting.xColumn() == null) {
      return settings.with(setting, given);
    }
    List<Column> columns = new ArrayList<>();
    for (String name : given.names()) {
      int index = columns.size();
      columns.add(
          Column.of(name, Arrays.stream(given.rows()).mapToDouble(row -> row[index]).toArray()));
    }
    try {
      return ofBins(
              setting,
              FileTable.of("JSON", columns, FileTable.Origin.GRID),
              null,
              new XRanges(null, false))
          .addTo(settings);
    } catch (BadFile e) {
      throw new BadInput(setting.flag() + ": " + e.getMessage());
    }
  }

  /** The settings with this table, and with its x values where they are checked. */
  public Settings addTo(Settings settings) {
    Settings more = settings.with(setting, table);
    Setting<Table> xColumn = setting.xColumn();
    boolean finite = x != null && Arrays.stream(x).allMatch(Double::isFinite);
    return x == null || xColumn == null || !finite
        ? more
        : more.with(xColumn, new Table(new double[][] {x}));
  }

  static Matrix matrix(FileTable raw) {
    raw.requireTwoAxes();
    FileTable table = HeaderRow.aboveBins(raw, null);
    Table values = values(table, table.candidates(), Indices.upTo(table.rows()));
    return new Matrix(values.names(), values.rows());
  }

  private static FileTable upright(FileTable raw, @Nullable Boolean header) {
    raw.requireTwoAxes();
    FileTable table = HeaderRow.aboveBins(raw, header);
    boolean words = table.column(0).content() == Column.Content.TEXT;
    return words && Orientation.hasLabelledRows(table)
        ? Orientation.upright(table, header, false)
        : table;
  }

  private static JointReader.Piece referenceRuns(FileTable table, Selection given, XRanges ranges) {
    boolean firstIsX = given.runsInColumns() && ColumnNames.isAxis(table.column(0).name());
    Selection runs =
        new Selection(
            List.of(),
            firstIsX ? "1" : null,
            null,
            null,
            false,
            0,
            "none",
            given.header(),
            given.flatten(),
            given.runsInRows(),
            given.runsInColumns());
    try {
      return RunTable.read(
          table.seedColumn() < 0 ? table.withSeedChoice("none") : table, runs, ranges);
    } catch (BadFile e) {
      // These two flags apply only to the campaign's runs, so the advice must not name them.
      throw new BadFile(
          String.valueOf(e.getMessage())
              .replace("--bins-in-rows", "--runs-in-columns")
              .replaceAll("add --x-column \\d+", "put x first, and name it k or x in a header"));
    }
  }

  private static SettingFile ofRuns(Setting<?> setting, JointReader.Piece piece) {
    Table table =
        new Table(piece.runs().stream().map(Reading.Row::values).toArray(double[][]::new));
    String shape =
        Words.count(table.rows().length, "run") + " x " + Words.count(table.columns(), "bin");
    return new SettingFile(setting, table, null, shape + " (" + piece.details() + ")");
  }

  private static SettingFile ofMean(Setting<?> setting, JointReader.Piece piece) {
    Reading.Row mean = piece.runs().get(0);
    return new SettingFile(
        setting,
        new Table(new double[][] {mean.values()}),
        mean.x(),
        Words.count(mean.values().length, "bin") + " (" + piece.details() + ")");
  }

  /** A table with a row for each bin: derivatives, a covariance, or x values. */
  private static SettingFile ofBins(
      Setting<?> setting, FileTable table, @Nullable String xColumn, XRanges ranges) {
    List<Integer> columns = table.candidates();
    List<Integer> labels = labelColumns(setting, table, columns, xColumn);
    Column axis = axisAmong(table, labels);
    if (setting.equals(Setting.X_VALUES)) {
      Table values =
          values(
              table,
              axis == null ? columns : List.of(table.columns().indexOf(axis)),
              Indices.upTo(table.rows()));
      return new SettingFile(
          setting,
          values,
          null,
          Words.count((long) values.rows().length * values.columns(), "value")
              + " ("
              + table.format()
              + ")");
    }
    columns.removeAll(labels);
    axis = labels.isEmpty() && xColumn == null ? table.neighbourAxis(null, table.rows()) : axis;
    int[] kept = ranges.cut(axis == null ? null : axis.numbers(), List.of(table.rows())).kept();
    double[] x = axis == null ? null : Indices.pick(axis.numbers(), kept);
    boolean derivatives = setting.equals(Setting.DERIVATIVES);
    boolean square = !derivatives && columns.size() == table.rows();
    Table values =
        values(table, square ? Arrays.stream(kept).mapToObj(columns::get).toList() : columns, kept);
    String shape =
        Words.count(kept.length, "bin")
            + " x "
            + Words.count(values.columns(), derivatives ? "parameter" : "bin");
    String names = derivatives && !values.names().isEmpty() ? "; " + table.labels(columns) : "";
    Column shown = axis == null || !axis.name().isEmpty() ? axis : axis.named("its first column");
    return new SettingFile(
        setting,
        values,
        x,
        shape + " (" + table.format() + names + BinColumns.against(shown, x) + ")");
  }

  /** The columns that say where a bin lies, and are no values. */
  private static List<Integer> labelColumns(
      Setting<?> setting, FileTable table, List<Integer> columns, @Nullable String xColumn) {
    if (xColumn != null) {
      return xColumn.equalsIgnoreCase("none")
          ? List.of()
          : table.find(xColumn.strip(), "--derivatives-x-column");
    }
    Column first = table.column(columns.get(0));
    boolean likeX =
        columns.size() > 1
            && first.size() > 1
            && first.cells()[0] >= 0
            && Axes.looksLikeX(first.cells());
    if (!setting.equals(Setting.DERIVATIVES)
        && !setting.equals(Setting.X_VALUES)
        && table.rows() == columns.size() - 1) {
      return likeX ? columns.subList(0, 1).stream().toList() : List.of();
    }
    List<Integer> named =
        columns.stream().filter(index -> isOnlyX(table.column(index).name())).toList();
    if (!named.isEmpty() && named.size() < columns.size()) {
      return named;
    }
    if (likeX
        && (ColumnNames.isAxis(first.name()) || (first.name().isEmpty() && table.hasNames()))) {
      return List.of(columns.get(0));
    }
    if (setting.equals(Setting.DERIVATIVES)
        && likeX
        && !table.hasNames()
        && Axes.isEvenlySpaced(first.cells(), 0.25)) {
      throw new BadFile(
          "its first column rises in even steps, as x does. Give --derivatives-x-column 1 if it is"
              + " x, or --derivatives-x-column none if it is a parameter.");
    }
    return List.of();
  }

  private static boolean isOnlyX(String name) {
    return (ColumnNames.isAxis(name) && ONLY_X.matcher(name).matches())
        || name.matches("(?i)k_?[123]");
  }

  /** Beside k, a column of multipoles or of bin numbers is not x; nor is either of two edges. */
  private static @Nullable Column axisAmong(FileTable table, List<Integer> labels) {
    List<Column> found = labels.stream().map(table::column).toList();
    if (found.size() > 1) {
      found =
          found.stream()
              .filter(
                  column ->
                      !column.name().matches("(?i)(ell|bin).*|.*(min|max|lo|low|hi|high)\\b.*"))
              .toList();
    }
    return found.size() == 1 ? found.get(0) : null;
  }

  private static Table values(FileTable table, List<Integer> columns, int[] rows) {
    List<String> names = columns.stream().map(index -> table.column(index).name()).toList();
    double[][] values = new double[rows.length][];
    Arrays.setAll(values, i -> table.row(rows[i], columns));
    return new Table(table.hasNames() && !names.get(0).equals("0") ? names : List.of(), values);
  }
}
