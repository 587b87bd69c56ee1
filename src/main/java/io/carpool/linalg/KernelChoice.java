package io.carpool.linalg;

/** Finds out whether this JVM can run the kernels that use the Vector API. */
final class KernelChoice {
  private static final String MODULE = "jdk.incubator.vector";

  /** A processor with narrower vectors may lack a fused multiply-add, which Java then emulates. */
  private static final int NARROWEST_STRIP = 12;

  private KernelChoice() {}

  /** The vector kernels where they work, unless {@code -Dcarpool.vectors=false} is given. */
  static Kernels best() {
    if ("false".equals(System.getProperty("carpool.vectors"))) {
      return new PlainKernels();
    }
    try {
      Kernels vectors = withVectors();
      return vectors.width() >= NARROWEST_STRIP ? vectors : new PlainKernels();
    } catch (ReflectiveOperationException | LinkageError unavailable) {
      return new PlainKernels();
    }
  }

  /**
   * With {@code --add-modules}, Java prints a warning about incubating modules at every start. The
   * launcher therefore opens {@code jdk.internal.module}, and the module is loaded here instead.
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
