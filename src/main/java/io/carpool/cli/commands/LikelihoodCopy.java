package io.carpool.cli.commands;

import com.fasterxml.jackson.databind.JsonNode;
import io.carpool.campaign.BadInput;
import io.carpool.campaign.Part;
import io.carpool.cli.common.Staging;
import io.carpool.format.LikelihoodFile;
import io.carpool.results.Estimator;
import io.carpool.results.Json;
import io.carpool.results.ResultFiles;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.zip.GZIPOutputStream;

/** What {@code --into} writes: a copy of the user's data file with our covariance in it. */
final class LikelihoodCopy {
  private static final String REPORT = "report.json";
  private static final String COPY = "copy";

  /** The files of an export that the copy is made from. */
  static final List<String> NEEDS = List.of(ResultFiles.FITS, REPORT);

  private final Path data;
  private final Path out;
  private final LikelihoodFile file;

  /** Reads the data file, so that a wrong one is refused before the analysis starts. */
  LikelihoodCopy(Path data, Path out) {
    this.data = data;
    this.out = out;
    file = LikelihoodFile.read(data);
    try {
      if (Files.exists(out) && Files.isSameFile(data, out)) {
        throw new BadInput(data + " is never changed. Give --out the name of a new file");
      }
    } catch (IOException e) {
      throw Staging.cannotWrite(out, e);
    }
  }

  /** Writes the copy from the staged {@link #NEEDS}, and returns what to tell the user. */
  String commit(Staging staging, Estimator estimator) {
    List<String> lines = new ArrayList<>();
    lines.add(
        "Wrote "
            + out
            + ", a copy of "
            + data
            + " with the "
            + estimator.word()
            + " estimate as its covariance.");
    try {
      List<Part> parts = parts(staging.file(REPORT));
      staging.write(
          COPY,
          disk -> {
            try (OutputStream stream =
                out.toString().endsWith(".gz") ? new GZIPOutputStream(disk) : disk) {
              lines.addAll(file.copyWith(staging.file(ResultFiles.FITS), parts, stream));
            }
          });
    } catch (IOException e) {
      throw Staging.cannotWrite(out, e);
    }
    staging.commitFile(COPY);
    return String.join("\n", lines);
  }

  private static List<Part> parts(Path report) throws IOException {
    List<Part> parts = new ArrayList<>();
    for (JsonNode part : Json.parse(Files.readAllBytes(report)).path("parts")) {
      parts.add(
          new Part(
              part.path("name").asText(),
              part.path("firstBin").asInt(),
              part.path("bins").asInt()));
    }
    return parts;
  }
}
