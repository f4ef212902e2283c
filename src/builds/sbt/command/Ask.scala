package deployer

import java.nio.file.Files
import sbt._
import scala.collection.mutable

/** What sbt's `apply` command runs. It packages what `+publishM2` would, and reports that in answer.json. */
object Ask extends (State => State) {
  def apply(state: State): State =
    new Packager(new Session(state), new Request(file(sys.env("DEPLOYER_SCRATCH")))).run()
}

/** Packages each project for each of its Scala versions, and writes the report. */
final class Packager(session: Session, request: Request) {
  private val loaded = session.build
  private val redefinitions = new Redefinitions(loaded)
  private val guard = new Guard(loaded)
  private val aggregated = loaded.aggregated(loaded.extracted.currentRef, Keys.publishM2.key)
  private val released = loaded.aggregated(loaded.extracted.currentRef, Keys.publish.key).intersect(aggregated).toSet
  private val defined = loaded.structure.allProjectRefs(loaded.structure.root).sortBy(_.project)
  private val projects = (aggregated ++ defined).distinct
  private val own = projects.map(ref => (ref, Coordinates.own(loaded, ref))).toMap
  private val changes = projects.map(ref => (ref, Coordinates.changed(own(ref), requested(ref)))).toMap
  private val publications = mutable.ArrayBuffer.empty[Publication]

  private def requested(ref: ProjectRef): ProjectRequest = request.requestFor(loaded.folder(ref))

  def run(): State = {
    val publishers = projects.filter(loaded.canPublish)
    session.add(guard.settings ++ Coordinates.settings(loaded, changes))
    if (request.isModel) session.add(publishers.flatMap(Publication.modelSettings))
    crossBuild(aggregated.filter(loaded.canPublish))
    for (ref <- publishers if !publications.exists(_.ref == ref)) {
      val reason = if (released(ref)) "its \"crossScalaVersions\" is empty" else notAggregated
      publications += new Publication(session.build, ref, Some(reason))
    }
    val publishedFolders = publications.filter(_.heldBack.isEmpty).map(each => loaded.folder(each.ref)).toSet
    buildAnyway(publishers.filter(ref => requested(ref).isWanted && !publishedFolders(loaded.folder(ref))))
    val report = Map(
      "projects" -> projects.map(toJson),
      "stopped" -> guard.stopped,
      "centralUrl" -> Resolver.DefaultMavenRepositoryRoot
    )
    IO.write(request.scratch / "answer.json", Json.write(report))
    session.end
  }

  /** As in sbt, a project takes those that it aggregates along, with whichever Scala version they have then. */
  private def crossBuild(refs: Seq[ProjectRef]): Unit =
    for (version <- refs.flatMap(loaded.scalaVersions).distinct.sorted) {
      session.switchTo(version)
      val build = session.build
      val listing = refs.filter(loaded.scalaVersions(_).contains(version))
      val fresh = listing.flatMap(build.aggregated(_, Keys.publishM2.key)).distinct.filter { ref =>
        val isDone = publications.exists(each => each.ref == ref && each.scalaVersion == build.scalaVersion(ref))
        build.canPublish(ref) && !isDone
      }
      val reasons = session.run(fresh.map(whyHeldBack(build, _)))
      val found = fresh.zip(reasons).map(pair => new Publication(build, pair._1, pair._2))
      publications ++= found
      pack(found.filter(_.heldBack.isEmpty))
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
      val found = listing.map(ref => new Publication(session.build, ref, reasons(ref), true))
      publications ++= found
      pack(found)
    }
  }

  private def pack(found: Seq[Publication]): Unit =
    for ((publication, packaged) <- found.zip(session.run(found.map(_.packaging(request.isModel)))))
      publication.keep(packaged, Files.createTempDirectory(request.scratch.toPath, "copies").toFile)

  private def notAggregated = "the project \"" + loaded.extracted.currentRef.project + "\" does not aggregate it"

  private def hasNoArtifacts(build: Build, ref: ProjectRef): Boolean =
    build.get(ref, Keys.artifacts.key).forall(_.isEmpty)

  private def whyHeldBack(build: Build, ref: ProjectRef): Task[Option[String]] = {
    val names = List(Keys.publish.key, Keys.publishM2.key)
    std.TaskExtra.joinTasks(names.map(name => build.get(ref, Keys.skip.key, name).get)).join.map { skips =>
      val skipped = names.zip(skips).find(_._2).map(pair => "\"" + pair._1.label + " / skip\" is true")
      skipped.orElse {
        if (hasNoArtifacts(build, ref)) Some("\"publishArtifact\" is false")
        else if (request.isModel && redefinitions.isEmptied(ref, "packagedArtifacts")) Some(Publication.noFiles)
        else if (!released(ref)) Some(notAggregated)
        else redefinitions.emptied(ref).map("its task \"" + _ + "\" is replaced by one that packages nothing")
      }
    }
  }

  private def toJson(ref: ProjectRef): Map[String, Any] = Map(
    "id" -> ref.project,
    "folder" -> loaded.folder(ref),
    "own" -> own(ref),
    "changed" -> changes(ref),
    "extendedTasks" -> redefinitions.extended(ref),
    "publications" -> publications.filter(_.ref == ref).map(_.toJson)
  )
}
