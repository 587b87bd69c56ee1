package io.carpool.format.table;

import io.carpool.Internal;
import java.util.HashSet;
import java.util.Set;
import java.util.function.IntFunction;
import org.jspecify.annotations.Nullable;

/**
 * One column of a table.
 *
 * @param name empty where the file gives none
 * @param written the text of the cell in a row; null where the cells are floats and nothing more
 * @param fault why the column cannot serve as numbers; it matters only once the column is used
 */
@Internal
public record Column(
    String name,
    double[] cells,
    @Nullable IntFunction<String> written,
    @Nullable String fault,
    Content content) {

  public enum Content {
    REAL,
    /** The cells are the real parts. */
    COMPLEX,
    /** Words alone, with nothing that was meant as a number. */
    TEXT
  }

  public static Column of(String name, double[] cells) {
    return new Column(name, cells, null, null, Content.REAL);
  }

  public Column named(String newName) {
    return new Column(newName, cells, written, fault, content);
  }

  /** A cell as text, which is exact for whole numbers of any length. */
  public String text(int row) {
    return written == null ? SeedCells.floatText(numbers()[row]) : written.apply(row).strip();
  }

  public boolean complex() {
    return content == Content.COMPLEX;
  }

  /** Whether this is a named column of remarks, which is never taken for values unasked. */
  public boolean isRemark() {
    return content == Content.TEXT && !name.isEmpty();
  }

  /** Whether the cells are whole numbers or words, and no two are the same. */
  public boolean couldBeSeeds() {
    if (content != Content.TEXT) {
      return fault == null && Axes.areDistinctAndWhole(cells);
    }
    Set<String> seen = new HashSet<>();
    for (int row = 0; row < cells.length; row++) {
      if (text(row).isEmpty() || !seen.add(text(row))) {
        return false;
      }
    }
    return true;
  }

  /** These rows alone, under a new name. */
  Column rows(String newName, int[] rows) {
    IntFunction<String> whole = written;
    return new Column(
        newName,
        Indices.pick(cells, rows),
        whole == null ? null : row -> whole.apply(rows[row]),
        fault,
        content);
  }

  public boolean isConstant() {
    for (double cell : cells) {
      if (cell != cells[0]) {
        return false;
      }
    }
    return true;
  }

  public double[] numbers() {
    if (fault != null) {
      throw new BadFile(fault);
    }
    return cells;
  }

  public int size() {
    return cells.length;
  }

  /** Whether the cells never fall (direction 1) or never rise (-1), over most of their steps. */
  public boolean ordered(int direction) {
    int steps = 0;
    double last = Double.NaN;
    for (double cell : cells) {
      if (direction * (cell - last) < 0) {
        return false;
      }
      steps += direction * (cell - last) > 0 ? 1 : 0;
      last = Double.isNaN(cell) ? last : cell;
    }
    return fault == null && steps >= Math.max(1, Math.min(cells.length - 2, 5));
  }
}
