package deployer

import sbt._

/** The tests of a release: those of `sbt test`, or of `sbt +test`. */
final class Tests(loaded: Build, request: Request) {
  private val tested =
    if (request.tests.contains("run")) loaded.aggregated(loaded.extracted.currentRef, Keys.test.key) else Nil

  private def versionsOf(ref: ProjectRef): Seq[String] =
    if (request.isCross) loaded.scalaVersions(ref) else List(loaded.scalaVersion(ref))

  /** The projects whose Scala version is one that the build never switches to for them. They are tested first. */
  val unswitched: Seq[ProjectRef] =
    tested.filter(ref => !request.isCross && !loaded.scalaVersions(ref).contains(loaded.scalaVersion(ref)))

  val scalaVersions: Seq[String] = tested.diff(unswitched).flatMap(versionsOf)

  def dueFor(version: String): Seq[ProjectRef] = tested.diff(unswitched).filter(versionsOf(_).contains(version))

  def tasks(build: Build, refs: Seq[ProjectRef]): Seq[Task[Unit]] =
    refs.flatMap(ref => Keys.test.in(ref, Test).get(build.structure.data))

  /** Takes out the tests that the build's own publishing runs, if none are wanted. */
  def settings: Seq[Setting[_]] =
    if (!request.tests.contains("skip")) Nil
    else loaded.taskKeys("test").map(Def.setting(_, Def.value(task[Any](())), NoPosition))
}
