package org.mortensen.internal.observer;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.mortensen.internal.fit.Contact;
import org.mortensen.internal.fit.MovingFrameFit;
import org.mortensen.internal.fit.Node;
import org.mortensen.internal.fit.PairedFit;
import org.mortensen.internal.fit.PairedNodes;
import org.mortensen.internal.fit.Piece;
import org.mortensen.internal.observer.ExactMinimisers.Minimiser;
import org.mortensen.internal.solver.sample.Endpoint;
import org.mortensen.internal.solver.sample.Sample;
import org.mortensen.internal.solver.sample.SamplePoint;

/** Samples boxes around exact minimisers and fits them. No box is sampled twice. */
final class MovingBoxes {
  /**
   * The weight of the centre's rows. What the basis misses elsewhere in the box moves the minimiser
   * and its Hessian by that misfit over the square of this, so the radius hardly affects them.
   */
  private static final double CENTRE_WEIGHT = 1e3;

  private final ObserverProblem problem;
  private final SpaceDesign design;
  private final Optional<PolynomialSettings.Radius> given;
  private final double[][] unitPoints;
  private final double[] pointWeights;
  private final Map<Key, List<Sample>> sampled = new HashMap<>();

  /**
   * A box around a minimiser.
   *
   * @param radius its half widths in units of the conditional std, unless the user gave them. In
   *     those units V rises alike along every axis, however narrow its valley.
   */
  record Site(Minimiser centre, double radius) {}

  private record Key(double time, double radius) {
    Key(Site site) {
      this(site.centre.time(), site.radius);
    }
  }

  MovingBoxes(
      ObserverProblem problem, SpaceDesign design, Optional<PolynomialSettings.Radius> given) {
    this.problem = problem;
    this.design = design;
    this.given = given;
    this.unitPoints = design.unitPoints();
    this.pointWeights = new double[unitPoints.length];
    Arrays.setAll(pointWeights, j -> j == 0 && unitPoints.length > 1 ? CENTRE_WEIGHT : 1);
  }

  SpaceDesign design() {
    return design;
  }

  /** Returns the point at the given unit coordinates of a box. */
  SamplePoint point(Site site, double[] unit) {
    return point(site.centre.time(), halfWidth(site), unit);
  }

  private static SamplePoint point(double time, double[] halfWidth, double[] unit) {
    double[] offset = new double[unit.length];
    Arrays.setAll(offset, i -> halfWidth[i] * unit[i]);
    return new SamplePoint(time, Endpoint.offset(offset));
  }

  /** Returns the points around a free-end sample, or none if the radius has yet to be found. */
  List<SamplePoint> givenBox(Sample centre) {
    if (given.isEmpty() || !centre.converged()) {
      return List.of();
    }
    double[] halfWidth = given.get().around(centre.time(), centre.point());
    return Arrays.stream(unitPoints)
        .skip(1)
        .map(unit -> point(centre.time(), halfWidth, unit))
        .toList();
  }

  /** Returns the points of those of the boxes that are new. */
  List<SamplePoint> missing(List<Site> sites) {
    return fresh(sites).stream()
        .flatMap(site -> Arrays.stream(unitPoints).skip(1).map(unit -> point(site, unit)))
        .toList();
  }

  /** Samples, in one batch, those of the boxes that are new. */
  void sample(List<Site> sites) {
    int each = unitPoints.length - 1;
    List<SamplePoint> points = missing(sites);
    List<Sample> samples = points.isEmpty() ? List.of() : problem.source().sample(points);
    int next = 0;
    for (Site site : fresh(sites)) {
      List<Sample> box = new ArrayList<>(List.of(site.centre.sample()));
      box.addAll(samples.subList(next, next + each));
      sampled.put(new Key(site), box);
      next += each;
    }
  }

  /** Returns whether every sample of a sampled box converged. */
  boolean converged(Site site) {
    return samples(site).stream().allMatch(Sample::converged);
  }

  /** Fits sampled boxes, and refuses any that holds a failed sample. */
  Piece fit(double start, double end, List<Site> sites, int timeDegree) {
    List<Node> nodes =
        sites.stream()
            .map(
                site ->
                    new Node(
                        site.centre.time(), site.centre.point(), halfWidth(site), samples(site)))
            .toList();
    if (design.paired()) {
      return new PairedFit(
              Contact.HESSIAN,
              design.weights(),
              design.penalty().strength(),
              problem.leastSquares(),
              problem.execution())
          .piece(start, end, new PairedNodes(design.pairs(), nodes), design.cross(), timeDegree);
    }
    return MovingFrameFit.fit(
            start,
            end,
            nodes,
            unitPoints,
            pointWeights,
            design.fitSettings(timeDegree),
            problem.leastSquares(),
            problem.execution())
        .piece();
  }

  private List<Site> fresh(List<Site> sites) {
    Map<Key, Site> fresh = new LinkedHashMap<>();
    for (Site site : sites) {
      if (!sampled.containsKey(new Key(site))) {
        fresh.put(new Key(site), site);
      }
    }
    return List.copyOf(fresh.values());
  }

  private List<Sample> samples(Site site) {
    return Objects.requireNonNull(sampled.get(new Key(site)));
  }

  private double[] halfWidth(Site site) {
    Minimiser centre = site.centre;
    return given.isPresent()
        ? given.get().around(centre.time(), centre.point())
        : Arrays.stream(centre.conditionalStd()).map(std -> site.radius * std).toArray();
  }
}
