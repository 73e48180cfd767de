package org.mortensen.internal.observer;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Collectors;
import org.mortensen.internal.fit.FitSettings;
import org.mortensen.internal.fit.MovingFrameFit;
import org.mortensen.internal.fit.PairedFit;
import org.mortensen.internal.fit.Piece;
import org.mortensen.internal.fit.ValuePolynomial;
import org.mortensen.internal.observer.ExactMinimisers.Minimiser;
import org.mortensen.internal.observer.MovingBoxes.Site;
import org.mortensen.internal.solver.sample.Sample;
import org.mortensen.internal.solver.sample.SamplePoint;

/**
 * The moving frame, in three steps: resolve the minimiser in time, find each span's radius, then
 * sample the boxes and fit them. Refinement repeats only the last, and only for new spans.
 */
final class MovingFrameSizing implements Sizing {
  /** A record's grain makes many spans but does not change V's shape, so they share a few radii. */
  private static final int DENSE_RADII = 6;

  /**
   * The estimate needs only each node's centre. The rest of a box widens the stored V, and is left
   * out where there are more nodes than this, which is thrice what the paper's oscillators need.
   */
  private static final int MANY_NODES = 500;

  private final ObserverProblem problem;
  private final PolynomialSettings settings;
  private final ExactMinimisers exact;
  private final TimeMesh mesh;
  private MovingBoxes boxes;
  private boolean frugal;
  private final int timeDegree;

  /** The radius from each time on: the parts of a span inherit it. */
  private final NavigableMap<Double, Double> radii = new TreeMap<>();

  private final Map<Span, Fitted> fitted = new HashMap<>();

  private record Fitted(Piece piece, int samplesPerNode) {}

  MovingFrameSizing(ObserverProblem problem, PolynomialSettings settings, ExactMinimisers exact) {
    this.problem = problem;
    this.settings = settings;
    this.exact = exact;
    this.mesh = new TimeMesh(problem, settings, exact);
    this.timeDegree = settings.timeDegree().orElse(FitSettings.FULL_DEGREE);
    frugal = problem.kinks().dense();
    SpaceDesign design = SpaceDesign.of(settings, problem.states(), frugal);
    int nodes = mesh.spans().get(0).nodes().length;
    if (design.paired()) {
      PairedFit.requireFeasible(design.cross(), nodes, design.samples() / 2);
    } else {
      MovingFrameFit.requireFeasible(design.fitSettings(timeDegree), nodes, design.samples());
    }
    this.boxes = new MovingBoxes(problem, design, settings.radius());
  }

  /**
   * Given nodes and a given radius need no solve to plan. Nor is one worth it where the centres are
   * the only samples: the plan is then the first nodes and their doubling, which most runs need.
   */
  @Override
  public List<SamplePoint> plan() {
    if (boxes.design().samples() == 1 || (!mesh.adaptive() && settings.radius().isPresent())) {
      return ExactMinimisers.points(mesh.likelyNodes());
    }
    return boxes.missing(sitesOf(sized()));
  }

  @Override
  public List<SamplePoint> around(Sample centre) {
    return mesh.adaptive() ? List.of() : boxes.givenBox(centre);
  }

  @Override
  public Approximation approximate() {
    List<Span> spans = sized();
    fit(spans.stream().filter(span -> !fitted.containsKey(span)).toList());
    Map<Double, Integer> samples = new TreeMap<>();
    List<Piece> pieces = new ArrayList<>();
    for (Span span : spans) {
      Fitted fit = Objects.requireNonNull(fitted.get(span));
      pieces.add(fit.piece);
      nodes(span).forEach(node -> samples.merge(node.time(), fit.samplesPerNode, Math::max));
    }
    return new Approximation(
        new ValuePolynomial(pieces),
        samples.keySet().stream().mapToDouble(Double::doubleValue).toArray(),
        samples.values().stream().mapToInt(Integer::intValue).sum(),
        spans.stream().filter(Span::jump).map(Span::start).collect(Collectors.toSet()));
  }

  @Override
  public List<Span> jumps() {
    return mesh.solved().stream().filter(Span::jump).toList();
  }

  @Override
  public boolean refine(List<ErrorCheck.Miss> misses, Readout readout) {
    return mesh.refine(misses, readout);
  }

  /** Returns the spans, with their centres solved and their radii found. */
  private List<Span> sized() {
    List<Span> spans = mesh.solved();
    if (radii.isEmpty()) {
      if (mesh.adaptive() && Span.nodesOf(spans).count() > MANY_NODES) {
        frugal = true;
        SpaceDesign design = SpaceDesign.of(settings, problem.states(), true);
        boxes = new MovingBoxes(problem, design, settings.radius());
      }
      findRadii(spans);
    }
    return spans;
  }

  private void findRadii(List<Span> spans) {
    if (settings.radius().isPresent()) {
      radii.put(problem.start(), 1.0);
      return;
    }
    int size = frugal ? (spans.size() - 1) / DENSE_RADII + 1 : 1;
    List<List<Minimiser>> groups = new ArrayList<>();
    for (int first = 0; first < spans.size(); first += size) {
      List<Span> group = spans.subList(first, Math.min(spans.size(), first + size));
      groups.add(group.stream().flatMap(span -> nodes(span).stream()).toList());
    }
    double[] found = new RadiusSearch(problem, boxes).radii(groups);
    for (int k = 0; k < found.length; k++) {
      radii.put(spans.get(k * size).start(), found[k]);
    }
  }

  /** A span with a failed sample is sampled again in a smaller box, unless the user fixed that. */
  private void fit(List<Span> spans) {
    // Each span keeps its own entry, so that shrinking it leaves the later ones alone.
    spans.forEach(span -> radii.put(span.start(), radius(span)));
    List<Span> open = spans;
    while (!open.isEmpty()) {
      boxes.sample(sitesOf(open));
      List<Span> failed = new ArrayList<>();
      for (Span span : open) {
        if (!boxed(span)) {
          fitted.put(span, fit(span, centreOnly()));
        } else if (sites(span).stream().allMatch(boxes::converged) || !canShrink(span)) {
          fitted.put(span, fit(span, boxes));
        } else {
          radii.put(span.start(), Math.max(RadiusSearch.SMALLEST, radius(span) / 4));
          failed.add(span);
        }
      }
      open = failed;
    }
  }

  private Fitted fit(Span span, MovingBoxes from) {
    from.sample(sites(span));
    Piece piece = from.fit(span.start(), span.end(), sites(span), timeDegree);
    return new Fitted(piece, from.design().samples());
  }

  /** Where no box is small enough, higher terms would be noise, and the quadratic serves. */
  private boolean boxed(Span span) {
    boolean given = settings.cross().isPresent() || settings.spaceSamples().isPresent();
    return given || radius(span) > RadiusSearch.SMALLEST;
  }

  private MovingBoxes centreOnly() {
    return new MovingBoxes(problem, SpaceDesign.quadratic(problem.states()), Optional.empty());
  }

  private boolean canShrink(Span span) {
    return settings.radius().isEmpty() && radius(span) > RadiusSearch.SMALLEST;
  }

  private double radius(Span span) {
    return Objects.requireNonNull(radii.floorEntry(span.start())).getValue();
  }

  private List<Minimiser> nodes(Span span) {
    return exact.mostOf(span.nodes());
  }

  private List<Site> sitesOf(List<Span> spans) {
    return spans.stream().filter(this::boxed).flatMap(span -> sites(span).stream()).toList();
  }

  private List<Site> sites(Span span) {
    return nodes(span).stream().map(node -> new Site(node, radius(span))).toList();
  }
}
