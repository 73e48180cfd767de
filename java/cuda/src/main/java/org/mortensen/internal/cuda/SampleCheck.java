package org.mortensen.internal.cuda;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.mortensen.internal.cuda.vendor.DeviceException;
import org.mortensen.internal.cuda.vendor.DeviceInfo;
import org.mortensen.internal.sampling.backend.Sampler;
import org.mortensen.internal.solver.bdf4.OpenLoopProblem;
import org.mortensen.internal.solver.bdf4.SolverSettings;
import org.mortensen.internal.solver.sample.Sample;

/** Solves a few of the samples of each piece of a GPU's work again on the CPU. */
final class SampleCheck {
  /**
   * Both take the same steps, and differ by rounding. But that can tip a decision, and then each is
   * only as good as the solver's tolerance, summed over its steps.
   */
  private static final double TOLERANCES = 100;

  private static final double ROUNDING = 1e-8;

  private final Sampler cpu;
  private final Set<DeviceInfo> met = ConcurrentHashMap.newKeySet();
  private final AtomicInteger agreements = new AtomicInteger();
  private final AtomicInteger disputes = new AtomicInteger();

  SampleCheck(Sampler cpu) {
    this.cpu = cpu;
  }

  /**
   * Returns the samples, or throws a {@link DeviceException} if the CPU disagrees.
   *
   * <p>Rounding can also decide whether a hard solve converges at all. Such a dispute goes the
   * CPU's way, and is held against the GPUs only once there is more than one for every two
   * agreements.
   */
  List<Sample> verified(
      DeviceInfo device,
      List<OpenLoopProblem> problems,
      SolverSettings settings,
      List<Sample> samples) {
    if (!samples.stream().allMatch(SampleCheck::isSound)) {
      throw new DeviceException(device.label() + " returned a sample that is not finite");
    }
    List<Integer> picks = picks(samples, met.add(device));
    List<Sample> expected = cpu.sample(picks.stream().map(problems::get).toList(), settings);
    List<Sample> verified = new ArrayList<>(samples);
    Optional<DeviceException> dispute = Optional.empty();
    for (int i = 0; i < picks.size(); i++) {
      Sample found = samples.get(picks.get(i));
      Sample own = expected.get(i);
      double distance = distance(own, found);
      if (own.converged() != found.converged()) {
        disputes.incrementAndGet();
        verified.set(picks.get(i), own);
        String how = "there " + found.status().cause() + ", here " + own.status().cause();
        dispute = Optional.of(mismatch(device, found, how));
      } else if (distance <= ROUNDING + TOLERANCES * settings.tolerance()) {
        agreements.incrementAndGet();
      } else {
        throw mismatch(device, found, String.format(Locale.ROOT, "by %.1e", distance));
      }
    }
    if (dispute.isPresent() && 2 * disputes.get() > agreements.get()) {
      throw dispute.get();
    }
    return verified;
  }

  private static DeviceException mismatch(DeviceInfo device, Sample found, String how) {
    return new DeviceException(
        String.format(
            Locale.ROOT,
            "%s disagrees with the CPU on a sample at t = %.6g (%s)",
            device.label(),
            found.time(),
            how));
  }

  /**
   * Returns the largest relative difference, in a way that no choice of units changes. It is 0 if
   * both solves failed, and infinite if one did.
   */
  static double distance(Sample expected, Sample found) {
    if (!expected.converged() || !found.converged()) {
      return expected.converged() == found.converged() ? 0 : Double.POSITIVE_INFINITY;
    }
    int n = expected.point().length;
    double[] scale = new double[n];
    Arrays.setAll(scale, i -> Math.sqrt(Math.abs(expected.hessian()[i * n + i])));
    double worst = relative(expected.value(), found.value(), 1);
    for (int i = 0; i < n; i++) {
      double point = expected.point()[i];
      double pull = scale[i] * (1 + scale[i] * Math.abs(point));
      worst = Math.max(worst, relative(point, found.point()[i], 1 / scale[i]));
      worst = Math.max(worst, relative(expected.gradient()[i], found.gradient()[i], pull));
      for (int j = 0, e = i * n; j < n; j++, e++) {
        double floor = scale[i] * scale[j];
        worst = Math.max(worst, relative(expected.hessian()[e], found.hessian()[e], floor));
      }
    }
    return worst;
  }

  /** Picks one at random and one that failed; of a device's first piece, both ends too. */
  private static List<Integer> picks(List<Sample> samples, boolean first) {
    int count = samples.size();
    IntStream failed = IntStream.range(0, count).filter(i -> !samples.get(i).converged()).limit(1);
    int random = new SplittableRandom(Double.hashCode(samples.get(0).value())).nextInt(count);
    IntStream others = first ? IntStream.of(0, random, count - 1) : IntStream.of(random);
    return IntStream.concat(failed, others).distinct().sorted().boxed().toList();
  }

  private static boolean isSound(Sample sample) {
    return !sample.converged()
        || (Double.isFinite(sample.value())
            && Stream.of(sample.point(), sample.gradient(), sample.hessian())
                .flatMapToDouble(Arrays::stream)
                .allMatch(Double::isFinite));
  }

  private static double relative(double expected, double found, double floor) {
    return expected == found ? 0 : Math.abs(found - expected) / (Math.abs(expected) + floor);
  }
}
