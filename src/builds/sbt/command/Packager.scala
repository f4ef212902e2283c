package deployer

import java.nio.file.Files
import sbt._
import scala.collection.mutable

/** Cleans, tests and packages each project for each of its Scala versions. */
final class Packager(session: Session, loaded: Build, request: Request, cleaner: Option[Cleaner]) {
  private val redefinitions = new Redefinitions(loaded)
  private val rehearsal = new Rehearsal(loaded, redefinitions)
  private val tests = new Tests(loaded, request)
  private val aggregated = loaded.aggregated(loaded.extracted.currentRef, Keys.publish.key)
  val publications = mutable.ArrayBuffer.empty[Publication]

  /** The tasks of the build's own publishing whose code did not run. */
  val leftOut = mutable.ArrayBuffer.empty[ScopedKey[_]]

  private def requested(ref: ProjectRef): ProjectRequest = request.requestFor(loaded.folder(ref))

  def run(): Unit = {
    val publishers = loaded.projects.filter(loaded.canPublish)
    session.add(publishers.flatMap(if (request.isModel) Publication.modelSettings else rehearsal.settings))
    session.add(tests.settings ++ cleaner.toList.flatMap(_.settings))
    if (tests.unswitched.nonEmpty) {
      session.applyPending()
      cleaner.foreach(_.clean(tests.unswitched))
      session.run(tests.tasks(session.build, tests.unswitched))
    }
    crossBuild(aggregated.filter(loaded.canPublish))
    session.applyPending()
    for (ref <- publishers if !publications.exists(_.ref == ref)) {
      val reason =
        if (aggregated.contains(ref)) "its \"crossScalaVersions\" is empty"
        else "the project \"" + loaded.extracted.currentRef.project + "\" does not aggregate it"
      publications += new Publication(session.build, ref, Some(reason))
    }
    val publishedFolders = publications.filter(_.heldBack.isEmpty).map(each => loaded.folder(each.ref)).toSet
    buildAnyway(publishers.filter(ref => requested(ref).isWanted && !publishedFolders(loaded.folder(ref))))
  }

  /** As in sbt, a project takes those that it aggregates along, with whichever Scala version they have then. */
  private def crossBuild(refs: Seq[ProjectRef]): Unit =
    for (version <- (refs.flatMap(loaded.scalaVersions) ++ tests.scalaVersions).distinct.sorted) {
      session.switchTo(version)
      val build = session.build
      val listing = refs.filter(loaded.scalaVersions(_).contains(version))
      val fresh = listing.flatMap(build.aggregated(_, Keys.publish.key)).distinct.filter { ref =>
        val isDone = publications.exists(each => each.ref == ref && each.scalaVersion == build.scalaVersion(ref))
        build.canPublish(ref) && !isDone
      }
      cleaner.foreach(_.clean(fresh ++ tests.dueFor(version)))
      val reasons = session.run(fresh.map(whyHeldBack(build, _)))
      val found = fresh.zip(reasons).map(pair => new Publication(build, pair._1, pair._2))
      publications ++= found
      if (!request.isModel) rehearse(found, tests.tasks(build, tests.dueFor(version)))
      pack(found.filter(_.heldBack.isEmpty))
    }

  /** sbt runs what `publish` depends on even in a project that it skips. A test that both need runs once. */
  private def rehearse(found: Seq[Publication], testTasks: Seq[Task[Unit]]): Unit = {
    val tasks = found.map(each => rehearsal.run(session.build, each.ref)) ++ testTasks.map(_.map(_ => Seq.empty[Rehearsed]))
    for ((publication, results) <- found.zip(session.run(tasks)); result <- results) {
      leftOut ++= result.leftOut
      if (!result.uploads) publication.holdBack("its task \"" + result.task + "\" ends without uploading")
    }
  }

  /** Builds projects that the build holds back for every Scala version, and that a person has asked for. */
  private def buildAnyway(refs: Seq[ProjectRef]): Unit = {
    val reasons = publications.map(each => (each.ref, each.heldBack)).toMap
    def versions(ref: ProjectRef) =
      if (loaded.scalaVersions(ref).isEmpty) List(loaded.scalaVersion(ref)) else loaded.scalaVersions(ref)
    publications --= publications.filter(each => refs.contains(each.ref))
    session.add(refs.filter(hasNoArtifacts(session.build, _)).flatMap { ref =>
      List(Keys.publishArtifact.in(ref) := true, Keys.publishArtifact.in(ref, Test) := false)
    })
    for (version <- refs.flatMap(versions).distinct.sorted) {
      session.switchTo(version)
      val listing = refs.filter(versions(_).contains(version))
      cleaner.foreach(_.clean(listing))
      val found = listing.map(ref => new Publication(session.build, ref, reasons(ref), true))
      publications ++= found
      pack(found)
    }
  }

  private def newFolder(): File = Files.createTempDirectory(request.scratch.toPath, "copies").toFile

  private def pack(found: Seq[Publication]): Unit = {
    val packaged = session.run(found.map(_.packaging(if (request.isModel) None else Some(rehearsal))))
    for ((publication, files) <- found.zip(packaged)) publication.keep(files, newFolder())
    // One set of docs serves all the publications of a folder.
    for (each <- found if !request.isModel && requested(each.ref).makesDocs && each.canMakeDocs) {
      val isTried = publications.exists(other => other.hasTriedDocs && loaded.folder(other.ref) == loaded.folder(each.ref))
      if (!isTried) each.keepDocs(session.run(List(each.docs)).head, newFolder())
    }
  }

  private def hasNoArtifacts(build: Build, ref: ProjectRef): Boolean =
    build.get(ref, Keys.artifacts.key).forall(_.isEmpty)

  private def whyHeldBack(build: Build, ref: ProjectRef): Task[Option[String]] = {
    val names = List(Keys.publish.key, Keys.publishM2.key)
    std.TaskExtra.joinTasks(names.map(name => build.get(ref, Keys.skip.key, name).get)).join.map { skips =>
      val skipped = names.zip(skips).find(_._2).map(pair => "\"" + pair._1.label + " / skip\" is true")
      skipped.orElse {
        if (hasNoArtifacts(build, ref)) Some("\"publishArtifact\" is false")
        else if (request.isModel && redefinitions.isEmptied(ref, "packagedArtifacts")) Some(Publication.noFiles)
        else redefinitions.emptied(ref).map("its task \"" + _ + "\" is replaced by one that packages nothing")
      }
    }
  }
}
