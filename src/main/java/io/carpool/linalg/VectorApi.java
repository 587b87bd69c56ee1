package io.carpool.linalg;

import io.carpool.Internal;
import java.lang.reflect.Constructor;
import java.util.Optional;

/**
 * Loads the classes that use the Vector API, where this JVM can run them. They have a source folder
 * of their own, because javac always warns about an incubating module, and warnings fail the build
 * of all other code.
 */
@Internal
public final class VectorApi {
  private static final String MODULE = "jdk.incubator.vector";
  private static final String KERNELS = "VectorKernels";

  /** A processor with narrower vectors may lack a fused multiply-add, which Java then emulates. */
  private static final int NARROWEST_STRIP = 12;

  private static final boolean USABLE =
      !"false".equals(System.getProperty("carpool.vectors"))
          && hasOptimisingCompiler(
              System.getProperty("java.vm.name", ""), System.getProperty("java.vm.info", ""))
          && load(Kernels.class, KERNELS)
              .filter(each -> each.width() >= NARROWEST_STRIP)
              .isPresent();

  private VectorApi() {}

  /** An instance of the class of this name in the type's package, if vectors are fast here. */
  public static <T> Optional<T> ifFast(Class<T> type, String name) {
    return USABLE ? load(type, name) : Optional.empty();
  }

  /** Only HotSpot's optimising compiler turns vectors into instructions. Without it they crawl. */
  static boolean hasOptimisingCompiler(String name, String info) {
    return name.contains("Server VM")
        && !info.contains("emulated-client")
        && !info.contains("interpreted");
  }

  /** The fastest kernels that this JVM can run. */
  static Kernels bestKernels() {
    return ifFast(Kernels.class, KERNELS).orElseGet(PlainKernels::new);
  }

  /**
   * With {@code --add-modules}, Java prints a warning about incubating modules at every start. The
   * launcher therefore exports {@code jdk.internal.module}, and the module is loaded here instead.
   */
  static <T> Optional<T> load(Class<T> type, String name) {
    try {
      if (ModuleLayer.boot().findModule(MODULE).isEmpty()) {
        Class.forName("jdk.internal.module.Modules")
            .getMethod("loadModule", String.class)
            .invoke(null, MODULE);
      }
      Constructor<? extends T> constructor =
          Class.forName(type.getPackageName() + "." + name)
              .asSubclass(type)
              .getDeclaredConstructor();
      constructor.setAccessible(true);
      return Optional.of(constructor.newInstance());
    } catch (ReflectiveOperationException | LinkageError unavailable) {
      return Optional.empty();
    }
  }
}
