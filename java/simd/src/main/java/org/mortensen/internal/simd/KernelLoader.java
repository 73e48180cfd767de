package org.mortensen.internal.simd;

/**
 * Finds the Vector API. It is there if the JVM was started with {@code --add-modules
 * jdk.incubator.vector}, which prints a warning that cannot be turned off. Started with {@code
 * --add-exports java.base/jdk.internal.module=ALL-UNNAMED} instead, the JVM lets us load the module
 * later and quietly. With neither, the plain kernels serve.
 */
final class KernelLoader {
  private static final String MODULE = "jdk.incubator.vector";

  static final DenseKernels FASTEST = load();

  private KernelLoader() {}

  private static DenseKernels load() {
    try {
      if (ModuleLayer.boot().findModule(MODULE).isEmpty()) {
        Class.forName("jdk.internal.module.Modules")
            .getMethod("loadModule", String.class)
            .invoke(null, MODULE);
      }
      return VectorKernels.compiledToVectors() ? new VectorKernels() : PlainKernels.INSTANCE;
    } catch (ReflectiveOperationException | RuntimeException | LinkageError unavailable) {
      return PlainKernels.INSTANCE;
    }
  }
}
