package org.mortensen;

/** Where the heavy work is done. */
public enum Backend {
  /** A GPU if there is one and the work is large enough to gain from it, and otherwise the CPU. */
  AUTO,

  /** The CPU. */
  CPU,

  /** An NVIDIA GPU. It needs the artifact {@code mortensen-cuda} on the class path. */
  CUDA
}
