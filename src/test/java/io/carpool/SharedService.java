package io.carpool;

import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** One service for all the tests that neither stop nor harm it. Each uses its own campaigns. */
public final class SharedService {
  private static Service service;

  private SharedService() {}

  public static synchronized Service get() {
    if (service == null) {
      try {
        service = new Service(Files.createTempDirectory(Path.of("target"), "shared-service-"));
      } catch (IOException e) {
        throw new UncheckedIOException(e);
      }
      service.environment.put("CARPOOL_HEAP", "1g");
      Runtime.getRuntime().addShutdownHook(new Thread(service::kill));
      service.withOptimisingCompiler().start();
    }
    return service;
  }
}
