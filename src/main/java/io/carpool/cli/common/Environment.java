package io.carpool.cli.common;

import io.carpool.Internal;
import io.carpool.campaign.BadInput;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/** The environment variables that commands read. */
@Internal
public final class Environment {
  private Environment() {}

  /** CARPOOL_TOKEN, which has no flag because other users can read a command line. */
  public static @Nullable String token() {
    String token = variable("CARPOOL_TOKEN");
    for (int i = 0; token != null && i < token.length(); i++) {
      if (token.charAt(i) <= ' ' || token.charAt(i) > '~') {
        throw new BadInput(
            "CARPOOL_TOKEN must be plain ASCII with no spaces. Make one with: openssl rand -hex"
                + " 16");
      }
    }
    return token;
  }

  /** Null if the variable is not set, or is blank. */
  public static @Nullable String variable(String name) {
    String value = System.getenv(name);
    return value == null || value.isBlank() ? null : value.strip();
  }

  /** The shell's home: Java's own is "?" for accounts that a cluster keeps in LDAP. */
  public static Path home() {
    String home = variable("HOME");
    return Path.of(home == null ? System.getProperty("user.home") : home);
  }
}
