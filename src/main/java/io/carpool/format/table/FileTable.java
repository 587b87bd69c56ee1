package io.carpool.format.table;

import static io.carpool.format.table.BadFile.excerpt;
import static io.carpool.format.table.BadFile.quote;

import io.carpool.Internal;
import io.carpool.campaign.Words;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * What every format is read into: columns of equal length, with no meaning given to them yet.
 *
 * @param format how a description names the source
 * @param neighbours arrays stored beside this one that may hold its seeds or x values
 * @param lines for text, the line that each row came from
 */
@Internal
public record FileTable(
    String format,
    List<Column> columns,
    Origin origin,
    List<Column> neighbours,
    int @Nullable [] lines,
    boolean endsCleanly) {

  public enum Origin {
    /** A 1-D array. */
    VECTOR,
    /** Rows and columns. */
    GRID,
    /** 1-D arrays of one length, set side by side. */
    ARRAYS
  }

  public FileTable {
    if (columns.isEmpty() || columns.get(0).size() == 0) {
      throw new BadFile("the array is empty. Check the code that wrote it.");
    }
  }

  public static FileTable of(String format, List<Column> columns, Origin origin) {
    return new FileTable(format, columns, origin, List.of(), null, true);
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
    return lines == null ? "row " + (row + 1) : "line " + lines[row];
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

  /** The index of the seed column, or -1. */
  public int seedColumn() {
    int found = -1;
    for (int i = 0; i < width(); i++) {
      if (ColumnNames.isSeed(column(i).name())) {
        if (found >= 0) {
          throw new BadFile(
              "columns "
                  + (found + 1)
                  + " and "
                  + (i + 1)
                  + " are both named as seeds. Rename one.");
        }
        found = i;
      }
    }
    return found;
  }

  /** The columns that {@code --column} names, in its order. */
  public List<Integer> select(List<String> wanted) {
    Set<Integer> selected = new LinkedHashSet<>();
    for (String name : wanted) {
      for (int index : find(name.strip(), "--column")) {
        if (!selected.add(index)) {
          throw new BadFile("--column names column " + label(index) + " twice. Give it once.");
        }
        if (ColumnNames.isSeed(column(index).name())) {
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
    List<Integer> found = new ArrayList<>();
    if (NumberText.isDigits(wanted)) {
      int number = wanted.length() < 9 ? Integer.parseInt(wanted) : 0;
      if (number >= 1 && number <= width()) {
        return List.of(number - 1);
      }
    } else if (!wanted.isEmpty()) {
      for (int leniency = 0; leniency < 3 && found.isEmpty(); leniency++) {
        for (int i = 0; i < width(); i++) {
          if (matches(column(i).name(), wanted, leniency)) {
            found.add(i);
          }
        }
      }
    }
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

  private static boolean matches(String name, String wanted, int leniency) {
    return switch (leniency) {
      case 0 -> name.equals(wanted);
      case 1 -> name.equalsIgnoreCase(wanted);
      default -> ColumnNames.extendsName(name, wanted);
    };
  }

  /** The neighbour that {@code --x-column} names or, without it, one that is named like x. */
  public @Nullable Column neighbourAxis(@Nullable String xColumn, int bins) {
    List<Column> found = new ArrayList<>();
    for (Column neighbour : neighbours) {
      if (neighbour.name().equals(xColumn) && neighbour.size() != bins) {
        throw new BadFile(
            "--x-column "
                + quote(neighbour.name())
                + " has "
                + Words.count(neighbour.size(), "value")
                + " for "
                + Words.count(bins, "bin")
                + ". Check --key and --bins-in-rows.");
      }
      if (xColumn == null
          ? ColumnNames.isAxis(neighbour.name()) && neighbour.size() == bins
          : neighbour.name().equals(xColumn)) {
        found.add(neighbour);
      }
    }
    return found.size() == 1 ? found.get(0) : null;
  }

  public @Nullable Column neighbourSeeds() {
    for (Column neighbour : neighbours) {
      if (ColumnNames.isSeed(neighbour.name())) {
        return neighbour;
      }
    }
    return null;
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
    indices.removeIf(index -> column(index).isRemark());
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
    if (!hasNames() || !column(0).name().isEmpty()) {
      return false;
    }
    double[] cells = column(0).cells();
    for (int row = 0; row < cells.length; row++) {
      if (cells[row] != row + (cells[0] == 1 ? 1 : 0)) {
        return false;
      }
    }
    return true;
  }

  public FileTable transposed() {
    List<Column> turned = new ArrayList<>();
    List<Integer> all = without();
    for (int row = 0; row < rows(); row++) {
      turned.add(new Column("", row(row, all), null, null, column(0).content()));
    }
    String note = rows() == 1 ? "" : ", rows taken as columns";
    return new FileTable(format + note, turned, origin, neighbours, null, endsCleanly);
  }
}
