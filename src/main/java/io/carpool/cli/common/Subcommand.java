package io.carpool.cli.common;

import io.carpool.Internal;
import java.util.concurrent.Callable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

/** What every command has. {@code call} returns the exit code. */
@Command(sortOptions = false, abbreviateSynopsis = true)
@Internal
public abstract class Subcommand implements Callable<Integer> {
  @Option(
      names = {"-h", "--help"},
      usageHelp = true,
      description = "Show this help.")
  boolean help;

  public Terminal terminal = Terminal.system();
}
