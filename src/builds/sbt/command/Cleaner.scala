package deployer

import java.nio.file.Files
import sbt._
import scala.collection.mutable

/** Runs the build's own `clean`, and keeps the folders that are published to. */
final class Cleaner(session: Session, loaded: Build, kept: Seq[File], scratch: File) {
  private val folders = kept.flatMap(each => List(each, each.getCanonicalFile)).distinct.filter(_.isDirectory)
  private val aggregated = loaded.aggregated(loaded.extracted.currentRef, Keys.clean.key)
  private val cleaned = mutable.Set.empty[(ProjectRef, Option[File], Seq[File])]

  def settings: Seq[Setting[_]] =
    if (folders.isEmpty) Nil else loaded.structure.allProjectRefs.map(ref => Keys.cleanKeepFiles.in(ref) ++= folders)

  private def withDependencies(ref: ProjectRef): Seq[ProjectRef] =
    ref +: loaded.get(ref, Keys.buildDependencies.key).toList.flatMap(_.classpathTransitiveRefs(ref))

  /** A project is cleaned again only if this Scala version has other folders, as it would lose what was just built. */
  def clean(built: Seq[ProjectRef]): Unit = {
    val build = session.build
    val refs = (aggregated ++ built.flatMap(withDependencies)).distinct
    val further = session.run(refs.map(build.get(_, Keys.cleanFiles.key).getOrElse(task(Seq.empty[File]))))
    val due = refs.zip(further).filter { case (ref, files) => cleaned.add((ref, build.get(ref, Keys.target.key), files)) }
    if (due.nonEmpty) restoring(session.run(due.flatMap(pair => build.get(pair._1, Keys.clean.key))))
  }

  /** A `clean` that the build has written itself knows nothing of `cleanKeepFiles`. */
  private def restoring(work: => Unit): Unit = {
    val isStandard = loaded.definitions("clean").forall(_.positionString.forall(_.startsWith("(sbt.")))
    val targets = loaded.structure.allProjectRefs.flatMap(loaded.get(_, Keys.target.key))
    val places = (loaded.state.configuration.baseDirectory +: targets).map(_.getCanonicalFile.toPath)
    val exposed = if (isStandard) Nil else folders.filter(each => places.exists(each.toPath.startsWith))
    val copies = exposed.map(folder => (folder, Files.createTempDirectory(scratch.toPath, "kept").toFile))
    for ((folder, copy) <- copies) IO.copyDirectory(folder, copy, false, true)
    try work
    finally for ((folder, copy) <- copies) IO.copyDirectory(copy, folder, false, true)
  }
}
