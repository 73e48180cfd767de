package org.mortensen.internal.cuda;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.Locale;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.BeforeEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;

/**
 * The controls of the stand-in libraries. As an extension it gives each test a fresh machine, and
 * fails any that breaks a rule of CUDA or leaves something allocated.
 */
final class StandIn implements BeforeEachCallback, AfterEachCallback {
  static final boolean PRESENT = "stand-in".equals(System.getProperty("mortensen.gpu"));

  static {
    if (PRESENT) {
      System.load(Path.of(System.getProperty("mortensen.standIn"), "libcuda.so.1").toString());
    }
  }

  /** What a test can change. Calls, launches and downloads count from 1, and 0 means none. */
  enum Setting {
    DEVICES,
    CAPABILITY,
    SHARED_BYTES,
    DRIVER_VERSION,
    MEMORY_BYTES,
    /** Memory that is reported as free but refused, as if another process had just taken it. */
    HIDDEN_BYTES,
    /** The order of threads and blocks: 0 forward, 1 backward, 2 shuffled. */
    THREAD_ORDER,
    FAILING_CALL,
    FAILING_LAUNCH,
    /** From this download on, results are wrong in the fourth digit. */
    WRONG_FROM_DOWNLOAD,
    /** The source line whose barrier does nothing. */
    SKIPPED_BARRIER,
    /** From this launch on, its kernel's argument SWAPPED_ARGUMENT changes places with the next. */
    SWAPPED_LAUNCH,
    SWAPPED_ARGUMENT;

    void set(long value) {
      write(name().toLowerCase(Locale.ROOT), value);
    }
  }

  /** What has happened since the last reset. */
  enum Count {
    CALLS,

    REFUSED_ALLOCATIONS,
    /** A bit for each device that ran a kernel. */
    DEVICES_USED,
    BATCHED_FACTORISATIONS,
    PRODUCTS,
    /** How many the kernel of the swapped launch has. */
    PARAMETERS;

    long get() {
      return read(name().toLowerCase(Locale.ROOT));
    }
  }

  /** Restores the default settings, and clears the counts and the violations. */
  static native void reset();

  /** Returns a line for each broken rule and each leak. */
  static native String violations();

  /** Returns the source lines of the barriers that threads have met at. */
  static native int[] barrierLines();

  private static native void write(String name, long value);

  private static native long read(String name);

  @Override
  public void beforeEach(ExtensionContext context) {
    if (PRESENT) {
      reset();
    }
  }

  @Override
  public void afterEach(ExtensionContext context) {
    if (PRESENT) {
      assertThat(violations()).isEmpty();
    }
  }
}
