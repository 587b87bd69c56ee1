package io.carpool.format;

import io.carpool.campaign.Words;
import io.carpool.format.table.BadFile;
import io.carpool.format.table.Contents;
import io.carpool.format.table.FileTable;
import io.carpool.format.table.Limits;
import io.carpool.format.table.Parts;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;

/** What {@code carpool inspect} says of a file, or of the files of a run's parts. */
final class Inspection {
  private final List<RunFiles.PartFile> files;
  private final Selection selection;
  private final List<Contents> contents = new ArrayList<>();
  private final List<String> lines = new ArrayList<>();

  Inspection(List<RunFiles.PartFile> files, Selection selection) {
    this.files = files;
    this.selection = selection;
  }

  String text() {
    for (RunFiles.PartFile file : files) {
      contents.add(Inputs.naming(file.path(), () -> describe(file.path())));
    }
    outcome("As a run's own file: ", true);
    outcome("As a table of runs: ", false);
    return String.join("\n", lines);
  }

  private Contents describe(String path) {
    Contents file = Inputs.open(Path.of(path));
    lines.add("File: " + path);
    lines.add("Format: " + file.format());
    if (file.hasKeys()) {
      lines.add(file.format().equals(Contents.TEXT) ? "Tables (--key):" : "Arrays (--key):");
      file.listing().forEach(item -> lines.add("  " + item));
    }
    try {
      List<String> keys = file.keys(selection.key());
      for (String key : keys) {
        describe(
            file.table(key, selection.xColumn(), selection.seedColumn(), Limits.FILE),
            keys.size() == 1 ? "" : " of " + BadFile.quote(key));
      }
    } catch (BadFile refused) {
      // The two readings below give the reason.
    }
    return file;
  }

  private void describe(FileTable table, String which) {
    lines.add(
        "Shape"
            + which
            + ": "
            + Words.count(table.rows(), "row")
            + " x "
            + Words.count(table.width(), "column"));
    lines.add("Columns (--column): " + table.listing());
    if (!table.endsCleanly()) {
      lines.add("The last line has no newline: check that the file is whole.");
    }
    String upright =
        table.seedColumn() < 0 ? OwnFile.upright(table, selection).listing() : table.listing();
    if (!upright.equals(table.listing())) {
      lines.add("Columns (--column) as a run's own file: " + upright);
    }
  }

  private void outcome(String lead, boolean ownFile) {
    try {
      JointReader reader = new JointReader(selection, Limits.FILE, ownFile);
      for (int i = 0; i < files.size(); i++) {
        reader.add(contents.get(i), files.get(i).name());
      }
      Reading reading = reader.reading();
      lines.add(lead + reading.description());
      if (!reading.parts().isEmpty()) {
        lines.add("  Parts: " + Parts.describe(reading.parts()));
      }
    } catch (BadFile e) {
      lines.add(lead + "refused: " + e.getMessage());
    }
  }
}
