package io.carpool.cli.common;

import io.carpool.Internal;
import java.util.List;
import java.util.Stack;
import picocli.CommandLine.IParameterConsumer;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.ParameterException;

/** Takes the word after a flag as a seed, even if it looks like a flag itself: {@code -h}. */
@Internal
public final class SeedWord implements IParameterConsumer {
  @Override
  @SuppressWarnings("JdkObsolete") // Picocli's interface has a Stack.
  public void consumeParameters(Stack<String> words, ArgSpec flag, CommandSpec command) {
    if (words.isEmpty() || isSeedMissing(words.peek(), command)) {
      throw new ParameterException(
          command.commandLine(),
          ((OptionSpec) flag).longestName() + " needs a seed after it. Is a shell variable empty?");
    }
    flag.<List<String>>getValue().add(words.pop());
  }

  /**
   * With {@code --seed $UNSET --replace}, every job would send its run under one seed. Only {@code
   * retract} takes such a word, since it must be able to name any run.
   */
  private static boolean isSeedMissing(String word, CommandSpec command) {
    return !command.name().equals("retract")
        && word.startsWith("--")
        && command.findOption(word.split("=", 2)[0]) != null;
  }
}
