package org.mortensen.internal.solver.transition;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.IntPredicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.mortensen.internal.model.Correlations;
import org.mortensen.internal.model.Loss;
import org.mortensen.internal.model.Model;
import org.mortensen.internal.model.Order;
import org.mortensen.internal.model.SparsityPattern;
import org.mortensen.internal.model.Variables;
import org.mortensen.internal.solver.cost.Misfit;
import org.mortensen.internal.solver.cost.Outputs;
import org.mortensen.internal.support.linear.Dense;
import org.mortensen.internal.support.linear.Elimination;
import org.mortensen.internal.support.linear.SparseSquare;

/**
 * A model's rates, with the sparsity of their Hamiltonian matrix; see {@link Hamiltonian}. Threads
 * may share it.
 */
public final class Dynamics {
  /**
   * An evaluator's lanes together hold about this many numbers at the most. Beyond the second-level
   * cache, four lanes in use out of sixteen take three times as long as four out of four.
   */
  private static final int MOST_SLOTS = 1 << 17;

  private static final int FEWEST_LANES = 4;

  /** More lanes gain little, and leave fewer batches to share among threads. */
  private static final int MOST_LANES = 16;

  /** Entries of a pattern that belong together, with the row or column of each that varies. */
  record Group(int[] entries, int[] states) {}

  /** The model as it was given, and as it is continued beyond its {@link #limits}. */
  public final Model given;

  public final Model model;
  public final Model rates;
  public final boolean continuous;

  /** Whether the equations of a path may have corners or jumps in the state. */
  public final boolean hasCorners;

  public final int n;

  /** How many of the states come before the estimated parameters, which are constant. */
  public final int moving;

  public final int lanes;
  public final Dense dense;
  public final Limits limits;

  /** The entries of the Jacobian that make A, and those of the Hessian that make S. */
  final int[] drift;

  final int[] curvature;

  /** For each disturbance, its column of F, and its row of B. */
  final Group[] forcing;

  final Group[] mixed;

  /** The entries of the disturbances' covariance Q that are not 0. */
  final Correlations.Pair[] covariances;

  /** Whether F does not depend on the state. */
  final boolean additive;

  /** Absent unless F is constant. */
  final @Nullable Diffusion diffusion;

  /** Whether the equations of a path depend on the time, or on signals. */
  public final boolean isForced;

  /** Whether an input's dead time depends on estimated parameters. */
  public final boolean estimatesDelay;

  final boolean readsTime;

  private final boolean nonlinear;
  final SparseSquare matrix;

  /** The matrix's entries in the order in which {@link HamiltonianMatrices} adds to them. */
  final int[] targets;

  private @Nullable Elimination elimination;
  private final Map<Tableau, Optional<LyapunovProgram>> programs = new HashMap<>();

  public Dynamics(Model given, boolean continuous) {
    this.given = given;
    limits = Limits.of(given);
    model = given.continued(limits.gaps());
    this.continuous = continuous;
    n = model.states();
    moving = n - model.variables().estimatedParameters();
    dense = Dense.tuned(n);
    BitSet first = new BitSet();
    first.set(0, n);
    rates = model.restrictedTo(first);

    int fitting = MOST_SLOTS / rates.program(Order.HESSIAN).slots();
    lanes = Math.max(FEWEST_LANES, Math.min(MOST_LANES, Integer.highestOneBit(fitting)));
    SparsityPattern j = rates.jacobianPattern();
    SparsityPattern h = rates.hessianPattern();
    drift = entries(j, e -> j.columns()[e] < n);
    curvature = entries(h, e -> h.columns()[e] < n);
    Variables variables = model.variables();
    covariances =
        variables
            .assumptions()
            .disturbances()
            .entries(variables.disturbanceStd())
            .toArray(Correlations.Pair[]::new);
    forcing = byDisturbance(j);
    mixed = byDisturbance(h);
    additive = curvature.length == h.size();
    diffusion = Diffusion.of(this).orElse(null);
    nonlinear = h.size() > 0;
    readsTime = continuous || rates.program(Order.VALUES).readsTime();
    isForced = readsTime || model.inputs() > 0;
    estimatesDelay = variables.experiment().delays().anyEstimated();
    Model path = continuous ? given : given.restrictedTo(first);
    hasCorners = path.hasCornersWithin(limits.min(), limits.max());
    List<int[]> places = places();
    BitSet[] pattern = emptyRows(2 * n);
    places.forEach(place -> pattern[place[0]].set(place[1]));
    matrix = new SparseSquare(pattern, 2, dense.kernels);
    targets = places.stream().mapToInt(place -> matrix.entry(place[0], place[1])).toArray();
  }

  /** Returns whether a step follows the undisturbed model, with a costate of 0 throughout. */
  boolean isFree(Crossing crossing) {
    return !continuous && crossing.isUndisturbed();
  }

  /** Returns whether a step's full matrix may differ from Gauss-Newton's. */
  boolean isCurved(Crossing crossing) {
    return continuous || (nonlinear && !crossing.isUndisturbed());
  }

  /** Returns whether V is a quadratic, but for any bounds. */
  public boolean isLinear() {
    return rates.hessianPattern().size() == 0 && !hasCorners && new Misfit(model, 1).isQuadratic();
  }

  /** Returns whether V has one minimum for certain. */
  public boolean isConvex() {
    return rates.hessianPattern().size() == 0
        && !model.hasCorners()
        && new Outputs(model, 1).areLinear()
        && model.variables().assumptions().losses().stream()
            .noneMatch(Loss.Student.class::isInstance);
  }

  private static int[] entries(SparsityPattern pattern, IntPredicate wanted) {
    return IntStream.range(0, pattern.size()).filter(wanted).toArray();
  }

  private Group[] byDisturbance(SparsityPattern pattern) {
    int[] all = entries(pattern, e -> pattern.columns()[e] >= n);
    Group[] groups = new Group[model.disturbances()];
    for (int d = 0; d < groups.length; d++) {
      int column = n + d;
      int[] own = Arrays.stream(all).filter(e -> pattern.columns()[e] == column).toArray();
      groups[d] = new Group(own, Arrays.stream(own).map(e -> pattern.rows()[e]).toArray());
    }
    return groups;
  }

  /** Lists the row and column of each addition, in the order of {@link HamiltonianMatrices}. */
  private List<int[]> places() {
    List<int[]> places = new ArrayList<>();
    SparsityPattern j = rates.jacobianPattern();
    for (int e : drift) {
      places.add(new int[] {j.rows()[e], j.columns()[e]});
      places.add(new int[] {n + j.columns()[e], n + j.rows()[e]});
    }
    for (Correlations.Pair q : covariances) {
      addPairs(places, 0, forcing[q.first()].states, n, forcing[q.second()].states);
    }
    Misfit misfit = continuous ? new Misfit(model, 1) : null;
    for (int o = 0; misfit != null && o < misfit.terms; o++) {
      int[] seen = Arrays.copyOfRange(misfit.columns, misfit.starts[o], misfit.starts[o + 1]);
      addPairs(places, n, seen, 0, seen);
    }
    addSymmetric(places, rates.hessianPattern(), curvature);
    for (Correlations.Pair q : covariances) {
      addPairs(places, 0, forcing[q.first()].states, 0, mixed[q.second()].states);
      addPairs(places, n, mixed[q.first()].states, n, forcing[q.second()].states);
      addPairs(places, n, mixed[q.first()].states, 0, mixed[q.second()].states);
    }
    if (misfit != null) {
      SparsityPattern pattern = misfit.outputs.curvaturePattern;
      addSymmetric(places, pattern, entries(pattern, e -> true));
    }
    return places;
  }

  private static void addPairs(List<int[]> places, int top, int[] rows, int left, int[] columns) {
    for (int row : rows) {
      for (int column : columns) {
        places.add(new int[] {top + row, left + column});
      }
    }
  }

  private void addSymmetric(List<int[]> places, SparsityPattern upper, int[] entries) {
    for (int e : entries) {
      places.add(new int[] {n + upper.rows()[e], upper.columns()[e]});
      places.add(new int[] {n + upper.columns()[e], upper.rows()[e]});
    }
  }

  private static BitSet[] emptyRows(int count) {
    BitSet[] rows = new BitSet[count];
    Arrays.setAll(rows, i -> new BitSet());
    return rows;
  }

  /** Returns the matrix's entries that are written, in its first or second n rows and columns. */
  int[] quarter(int row, int column) {
    return Arrays.stream(targets)
        .filter(e -> matrix.row(e) / n == row && matrix.column(e) / n == column)
        .sorted()
        .distinct()
        .toArray();
  }

  /** Returns a scheme's program, if its matrices stay sparse. */
  synchronized Optional<LyapunovProgram> lyapunovProgram(Tableau tableau) {
    return programs.computeIfAbsent(tableau, scheme -> LyapunovProgram.of(this, scheme));
  }

  /** Returns the order in which an implicit step eliminates the states. */
  synchronized Elimination elimination() {
    if (elimination == null) {
      BitSet[] neighbours = emptyRows(n);
      for (int e : targets) {
        neighbours[matrix.row(e) % n].set(matrix.column(e) % n);
        neighbours[matrix.column(e) % n].set(matrix.row(e) % n);
      }
      elimination = new Elimination(neighbours);
    }
    return elimination;
  }
}
