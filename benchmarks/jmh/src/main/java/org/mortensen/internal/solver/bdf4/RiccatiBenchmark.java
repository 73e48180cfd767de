package org.mortensen.internal.solver.bdf4;

import dev.ludovic.netlib.blas.BLAS;
import dev.ludovic.netlib.blas.NativeBLAS;
import java.util.List;
import java.util.Optional;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import org.mortensen.internal.model.Model;
import org.mortensen.internal.problem.ProblemDefinition;
import org.mortensen.internal.problem.ProblemFile;
import org.mortensen.internal.record.Signals;
import org.mortensen.internal.simd.DenseKernels;
import org.mortensen.internal.solver.sample.Endpoint;
import org.openjdk.jmh.annotations.AuxCounters;
import org.openjdk.jmh.annotations.Benchmark;
import org.openjdk.jmh.annotations.Level;
import org.openjdk.jmh.annotations.Measurement;
import org.openjdk.jmh.annotations.OutputTimeUnit;
import org.openjdk.jmh.annotations.Param;
import org.openjdk.jmh.annotations.Scope;
import org.openjdk.jmh.annotations.Setup;
import org.openjdk.jmh.annotations.State;
import org.openjdk.jmh.annotations.Warmup;

/**
 * The Riccati sweep along a Cucker-Smale path, beside square products of the same size. The rows
 * named {@code flop} are in GFLOP/s. It lives in the solver's package to reach the sweep alone.
 */
@State(Scope.Thread)
@OutputTimeUnit(TimeUnit.NANOSECONDS)
@Warmup(iterations = 3, time = 1)
@Measurement(iterations = 4, time = 1)
@SuppressWarnings("NullAway.Init") // JMH fills the fields.
public class RiccatiBenchmark {
  private static final double TOLERANCE = 5e-7;

  @Param({"40", "100"})
  public int n;

  private RiccatiSweep sweep;
  private Mesh mesh;
  private Arrival prior;
  private double[][] hessians;
  private double[] a;
  private double[] b;
  private double[] c;

  /** Counts floating-point operations. */
  @State(Scope.Thread)
  @AuxCounters(AuxCounters.Type.OPERATIONS)
  public static class Work {
    public double flop;

    @Setup(Level.Iteration)
    public void reset() {
      flop = 0;
    }
  }

  /** The native BLAS; its benchmark fails where there is none. */
  @State(Scope.Thread)
  public static class Native {
    final BLAS blas = NativeBLAS.getInstance();
  }

  @Setup
  public void prepare() {
    ProblemDefinition problem =
        ProblemFile.load(
            java.nio.file.Path.of("examples/cucker-smale.toml"), List.of("parameters.N=" + n / 4));
    Model model = problem.model();
    Signals signals = problem.measurements(Optional.empty()).signals();
    TimeGrid grid = new TimeGrid(0, 5, 300, 0);
    prior = Arrival.prior(model.variables(), 0);
    OpenLoopSolver solver = new OpenLoopSolver(model, signals);
    var free =
        new OpenLoopProblem(prior, grid, Path.constant(0, 5, prior.centre()), Endpoint.free());
    if (!solver
        .solve(free, new SolverSettings(SolverSettings.Solver.NEWTON, TOLERANCE))
        .converged()) {
      throw new IllegalStateException("the path was not found");
    }
    mesh = Mesh.of(grid, model, signals);
    Iterate path = new Iterate(n);
    path.set(solver.path(), mesh);
    Structure structure = new Structure(model);
    Linearisation along = new Linearisation(structure);
    along.evaluate(mesh, path, true);
    sweep = new RiccatiSweep(structure, along);
    hessians = new double[grid.steps() + 1][n * n];
    a = new Random(1).doubles((long) n * n).toArray();
    b = a.clone();
    c = new double[n * n];
  }

  @Benchmark
  public boolean riccatiSweep(Work work) {
    double before = sweep.operations();
    boolean finite = sweep.run(mesh, prior, true, TOLERANCE, hessians);
    work.flop += sweep.operations() - before;
    return finite;
  }

  @Benchmark
  public double[] ourProduct(Work work) {
    DenseKernels.fastest().multiplyAdd(n, n, n, 1e-9, a, 0, 1, n, b, 0, n, c, 0, n);
    work.flop += 2.0 * n * n * n;
    return c;
  }

  @Benchmark
  public double[] nativeDgemm(Work work, Native library) {
    library.blas.dgemm("N", "N", n, n, n, 1e-9, a, n, b, n, 1, c, n);
    work.flop += 2.0 * n * n * n;
    return c;
  }
}
