package io.carpool.cli.commands;

import io.carpool.Internal;
import io.carpool.cli.common.ExitCodes;
import io.carpool.cli.common.Subcommand;
import io.carpool.cli.inputs.SelectionOptions;
import io.carpool.format.Inputs;
import io.carpool.format.RunFiles;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Parameters;

@Command(description = "Show what a file holds, and how it would be read.")
@Internal
public final class InspectCommand extends Subcommand {
  @Parameters(
      paramLabel = "FILE",
      description = "A run's own file, or a table of runs; 'pk_{north,south}.txt' joins several.")
  private String file;

  @Mixin private SelectionOptions selection;

  @Override
  public Integer call() {
    terminal
        .out()
        .println(Inputs.inspect(RunFiles.expand(file), selection.selection()).stripTrailing());
    return ExitCodes.DONE;
  }
}
