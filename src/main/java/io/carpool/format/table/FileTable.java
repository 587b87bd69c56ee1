package io.carpool.format.table;

import static io.carpool.format.table.BadFile.excerpt;
import static io.carpool.format.table.BadFile.quote;

import io.carpool.Internal;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What every format is read into: columns of equal length, with no meaning given to them yet.
 *
 * @param format the words for the source in a description, such as ".npy float32"
 * @param lastAxis the size of the array's last axis, which is the width unless it is a cube
 * @param text null unless the table was read from text
 * @param seedChoice what {@code --seed-column} gave
 */
@Internal
public record FileTable(
    String format,
    List<Column> columns,
    Origin origin,
    int lastAxis,
    Neighbours neighbours,
    @Nullable Text text,
    @Nullable String seedChoice) {

  /** In the {@code format} of an array that is read as MATLAB, Octave or Julia shows it. */
  public static final String COLUMN_MAJOR = "column-major";

  /** What the columns were in the file. */
  public enum Origin {
    /** A 1-D array. */
    VECTOR,
    /** Rows and columns. */
    GRID,
    /** An array of three or more axes, with a row for each index of the first. */
    CUBE,
    /** 1-D arrays of one length, set side by side. */
    ARRAYS
  }

  /**
   * What is known of a table only if it was text.
   *
   * @param lines the line that each row came from
   * @param spaced whether spaces separate the cells
   */
  public record Text(int[] lines, boolean endsCleanly, boolean spaced) {}

  public FileTable {
    if (columns.isEmpty() || columns.get(0).size() == 0) {
      throw new BadFile("the array is empty. Check the code that wrote it.");
    }
  }

  public static FileTable of(String format, List<Column> columns, Origin origin) {
    return of(format, columns, origin, columns.size(), null);
  }

  public static FileTable of(
      String format, List<Column> columns, Origin origin, int lastAxis, @Nullable Text text) {
    return new FileTable(format, columns, origin, lastAxis, Neighbours.NONE, text, null);
  }

  /** The same table, with the seeds that a comment above it lists. */
  public FileTable withSeedList(List<String> seeds) {
    Column column = new Column("", new double[seeds.size()], seeds::get, null, Column.Content.TEXT);
    Contents.Entry entry =
        new Contents.Entry(
            "comments/seeds",
            new long[] {seeds.size()},
            "text",
            () -> of(format, List.of(column), Origin.VECTOR));
    return beside(format, new Neighbours(List.of(entry), "", Map::of));
  }

  FileTable beside(String source, Neighbours others) {
    return new FileTable(source, columns, origin, lastAxis, others, text, seedChoice);
  }

  public boolean isColumnMajor() {
    return format.contains(COLUMN_MAJOR);
  }

  public FileTable withSeedChoice(@Nullable String choice) {
    return new FileTable(format, columns, origin, lastAxis, neighbours, text, choice);
  }

  /** The same source arranged into other columns; {@code note} tells the user how. */
  FileTable rearranged(String note, List<Column> arranged, int[] lines) {
    Text arrangedText = text == null ? null : new Text(lines, text.endsCleanly(), text.spaced());
    return new FileTable(
        format + note,
        arranged,
        Origin.GRID,
        arranged.size(),
        neighbours,
        arrangedText,
        seedChoice);
  }

  /** False for text without a final newline, which may still be growing. */
  public boolean endsCleanly() {
    return text == null || text.endsCleanly();
  }

  /** Refuses an array of three or more axes. */
  public void requireTwoAxes() {
    if (origin == Origin.CUBE) {
      throw new BadFile(
          "the array has three or more axes, and which of them are bins is not known. Reshape it to"
              + " (bins) or (runs, bins), or join its last axes with --flatten.");
    }
  }

  public int rows() {
    return columns.get(0).size();
  }

  public int width() {
    return columns.size();
  }

  public Column column(int index) {
    return columns.get(index);
  }

  public boolean hasNames() {
    return !column(width() - 1).name().isEmpty() || !column(0).name().isEmpty();
  }

  /** A column as the user would give it to {@code --column}. */
  public String label(int index) {
    String name = column(index).name();
    return name.isEmpty() ? Integer.toString(index + 1) : excerpt(name);
  }

  public String labels(List<Integer> indices) {
    List<String> labels = new ArrayList<>();
    boolean complex = false;
    for (int index : indices) {
      labels.add(label(index));
      complex |= column(index).complex();
    }
    return (complex ? "real part of " : "")
        + (indices.size() == 1 ? "column " : "columns ")
        + Phrases.list(labels);
  }

  public String place(int row) {
    return text == null || row >= text.lines().length
        ? "row " + (row + 1)
        : "line " + text.lines()[row];
  }

  /** Every column with its number. */
  public String listing() {
    if (!hasNames()) {
      return width() == 1 ? "1, without a name" : "1 to " + width() + ", without names";
    }
    List<String> items = new ArrayList<>();
    for (int i = 0; i < width(); i++) {
      items.add(i + 1 + " " + (column(i).name().isEmpty() ? "(no name)" : label(i)));
    }
    return Phrases.list(items);
  }

  /** Whether {@code --seed-column none} says that the file gives no seeds. */
  public boolean seedsAreIgnored() {
    return "none".equalsIgnoreCase(seedChoice);
  }

  /** The index of the column that {@code --seed-column} names or else of one named seed; or -1. */
  public int seedColumn() {
    if (seedsAreIgnored()) {
      return -1;
    }
    List<Integer> chosen = seedChoice == null ? List.of() : matching(seedChoice.strip());
    if (chosen.size() == 1) {
      return chosen.get(0);
    }
    int found = -1;
    for (int i = 0; i < width(); i++) {
      if (ColumnNames.isSeed(column(i).name())) {
        if (found >= 0) {
          throw new BadFile(
              "columns "
                  + (found + 1)
                  + " and "
                  + (i + 1)
                  + " are both named as seeds. Choose one with --seed-column.");
        }
        found = i;
      }
    }
    return found;
  }

  /** The columns that {@code --column} names, in its order. */
  public List<Integer> select(List<String> wanted) {
    Set<Integer> selected = new LinkedHashSet<>();
    int seeds = seedColumn();
    for (String name : wanted) {
      for (int index : find(name.strip(), "--column")) {
        if (!selected.add(index)) {
          throw new BadFile("--column names column " + label(index) + " twice. Give it once.");
        }
        if (index == seeds) {
          throw new BadFile(
              "--column "
                  + excerpt(name)
                  + " is the seed column. Choose among: "
                  + listing()
                  + ".");
        }
      }
    }
    return new ArrayList<>(selected);
  }

  /** One column by number or name, or all the elements {@code name[i]} of a vector field. */
  public List<Integer> find(String wanted, String flag) {
    List<Integer> found = matching(wanted);
    if (found.size() == 1
        || (!found.isEmpty() && column(found.get(0)).name().equalsIgnoreCase(wanted + "[0]"))) {
      return found;
    }
    throw new BadFile(
        flag
            + " "
            + quote(wanted)
            + " matches "
            + (found.isEmpty() ? "no column" : "several columns")
            + ". Give a name or a number (counted from 1) among: "
            + listing()
            + ".");
  }

  /** The columns that have this number or name. */
  public List<Integer> matching(String wanted) {
    List<Integer> found = new ArrayList<>();
    if (NumberText.isDigits(wanted)) {
      int number = wanted.length() < 9 ? Integer.parseInt(wanted) : 0;
      return number >= 1 && number <= width() ? List.of(number - 1) : found;
    }
    for (int leniency = 0; leniency < 3 && found.isEmpty() && !wanted.isEmpty(); leniency++) {
      for (int i = 0; i < width(); i++) {
        if (matches(column(i).name(), wanted, leniency)) {
          found.add(i);
        }
      }
    }
    return found;
  }

  private static boolean matches(String name, String wanted, int leniency) {
    return switch (leniency) {
      case 0 -> name.equals(wanted);
      case 1 -> name.equalsIgnoreCase(wanted);
      default -> ColumnNames.extendsName(name, wanted);
    };
  }

  /** The x values that are stored beside the table. A table with named columns holds its own. */
  public @Nullable Column neighbourAxis(@Nullable String xColumn, int bins) {
    boolean ownsX = hasNames() && (xColumn == null || !matching(xColumn.strip()).isEmpty());
    return ownsX ? null : neighbours.axis(xColumn, bins);
  }

  /** The seeds that are stored right beside the table, however many they are. */
  public @Nullable Column neighbourSeeds() {
    return seedsAreIgnored() ? null : neighbours.seedsBeside(seedChoice);
  }

  /** The seeds of this many runs, wherever the file keeps them. */
  public @Nullable Column storedSeeds(int runs) {
    Column beside = neighbourSeeds();
    return beside != null || seedsAreIgnored()
        ? beside
        : neighbours.seedsElsewhere(seedChoice, runs);
  }

  /** The cells of a row as they are, with NaN for any that is no number. */
  public double[] cells(int row, int fromColumn) {
    double[] cells = new double[width() - fromColumn];
    for (int i = 0; i < cells.length; i++) {
      cells[i] = column(fromColumn + i).cells()[row];
    }
    return cells;
  }

  public double[] row(int row, List<Integer> indices) {
    double[] values = new double[indices.size()];
    for (int i = 0; i < values.length; i++) {
      values[i] = column(indices.get(i)).numbers()[row];
    }
    return values;
  }

  /** The columns that may hold values: all but the seeds, a row index and remarks. */
  public List<Integer> candidates() {
    List<Integer> indices = without(seedColumn(), hasRowIndex() ? 0 : -1);
    indices.removeIf(index -> column(index).isRemark() || ColumnNames.isSeed(column(index).name()));
    if (indices.isEmpty()) {
      throw new BadFile("none of its columns (" + listing() + ") holds values. Add them.");
    }
    return indices;
  }

  /** The indices of all columns but these. */
  public List<Integer> without(int... skipped) {
    List<Integer> indices = new ArrayList<>();
    for (int i = 0; i < width(); i++) {
      indices.add(i);
    }
    for (int index : skipped) {
      indices.remove(Integer.valueOf(index));
    }
    return indices;
  }

  /** Whether the first column is the row index that pandas and R write without a name. */
  public boolean hasRowIndex() {
    double[] cells = column(0).cells();
    return hasNames()
        && column(0).name().isEmpty()
        && (cells[0] == 0 || cells[0] == 1)
        && Axes.counts(cells);
  }
}
