package io.carpool.cli;

import io.carpool.campaign.Names;
import io.carpool.client.Connection;
import io.carpool.client.Failure;
import io.carpool.results.ResultFiles;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.zip.ZipEntry;
import java.util.zip.ZipInputStream;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(description = "Write the results folder, from one consistent snapshot.")
final class ExportCommand extends Subcommand {
  /** The service answers once its analysis has every run, and gives that up to two hours. */
  static final Duration LONGEST_WAIT = Duration.ofMinutes(125);

  @Parameters(paramLabel = "NAME", description = "The campaign.")
  private String name;

  @Mixin private OutputOptions output;
  @Mixin private ServiceOptions service;

  @Override
  public Integer call() {
    String path =
        Connection.pathOf(Names.campaign(name))
            + "/files/results.zip?estimate="
            + output.estimator().word()
            + "&folder="
            + output.isFolder()
            + String.join("", output.asked().stream().map(file -> "&with=" + file).toList());
    String readme;
    try (Staging staging = output.stage()) {

      readme =
          service
              .client(terminal)
              .withPatience(LONGEST_WAIT)
              .request("GET", path, null, (status, body) -> unpack(body, staging));
      terminal.out().println(output.commit(staging));
    }
    // The README's second paragraph is the status.
    for (String line : readme.split("\n\n", -1)[1].lines().toList()) {
      boolean warns = line.startsWith("Warning ") || line.startsWith(" ");
      (warns ? terminal.err() : terminal.out()).println(line);
    }
    return Main.DONE;
  }

  private static String unpack(InputStream archive, Staging staging) throws IOException {
    String readme = "";
    ZipInputStream zip = new ZipInputStream(archive);
    for (ZipEntry entry = zip.getNextEntry(); entry != null; entry = zip.getNextEntry()) {
      if (!ResultFiles.isOurs(entry.getName())) {
        throw new Failure("the service is newer than this command. Use the same version");
      }
      Path file = staging.write(entry.getName(), zip::transferTo);
      readme = entry.getName().equals(ResultFiles.README) ? Files.readString(file) : readme;
    }
    // Reading to the end shows a connection that broke between two files.
    archive.readAllBytes();
    if (readme.isEmpty()) {
      throw new IOException("the answer holds no results");
    }
    return readme;
  }
}
