package io.carpool.linalg;

/**
 * Finds out whether this JVM can run the kernels that use the Vector API. They have a source folder
 * of their own, because javac always warns about an incubating module, and warnings fail the build
 * of all other code.
 */
final class KernelChoice {
  private static final String MODULE = "jdk.incubator.vector";

  /** A processor with narrower vectors may lack a fused multiply-add, which Java then emulates. */
  private static final int NARROWEST_STRIP = 12;

  private KernelChoice() {}

  /** The vector kernels where they are fast, unless {@code -Dcarpool.vectors=false} is given. */
  static Kernels bestKernels() {
    if ("false".equals(System.getProperty("carpool.vectors"))
        || !hasOptimisingCompiler(
            System.getProperty("java.vm.name", ""), System.getProperty("java.vm.info", ""))) {
      return new PlainKernels();
    }
    try {
      Kernels vectors = withVectors();
      return vectors.width() >= NARROWEST_STRIP ? vectors : new PlainKernels();
    } catch (ReflectiveOperationException | LinkageError unavailable) {
      return new PlainKernels();
    }
  }

  /** Only HotSpot's optimising compiler turns vectors into instructions. Without it they crawl. */
  static boolean hasOptimisingCompiler(String name, String info) {
    return name.contains("Server VM")
        && !info.contains("emulated-client")
        && !info.contains("interpreted");
  }

  /**
   * With {@code --add-modules}, Java prints a warning about incubating modules at every start. The
   * launcher therefore exports {@code jdk.internal.module}, and the module is loaded here instead.
   */
  static Kernels withVectors() throws ReflectiveOperationException {
    if (ModuleLayer.boot().findModule(MODULE).isEmpty()) {
      Class.forName("jdk.internal.module.Modules")
          .getMethod("loadModule", String.class)
          .invoke(null, MODULE);
    }
    return Class.forName("io.carpool.linalg.VectorKernels")
        .asSubclass(Kernels.class)
        .getDeclaredConstructor()
        .newInstance();
  }
}
