package deployer

import sbt.{Def, Keys, ProjectRef, Task}

/** What a build has made of the standard tasks, as far as their definitions show it without running them. */
final class Redefinitions(build: Build) {
  private val publishing = List("publish", "publishSigned", "publishM2")

  /** The build's own definitions of a task. The first definition is dropped, as it comes from sbt or a plugin. */
  private def of(ref: ProjectRef, name: String): Seq[Def.Setting[_]] =
    build.definitions(name).filter(_.key.scope == build.scope(ref)).drop(1)

  /**
   * Recognises a definition such as `publish := {}`. A dynamic task hides what it runs, but shows itself by reading
   * `settingsData`.
   */
  private def runsNothing(definition: Def.Setting[_]): Boolean = definition.dependencies.map(_.key).forall { key =>
    key.label == "streams" || (key.label != "settingsData" && key.manifest.runtimeClass != classOf[Task[_]])
  }

  /** A definition that uses the earlier one only adds to it. */
  def isEmptied(ref: ProjectRef, name: String): Boolean =
    of(ref, name).filterNot(_.dependencies.exists(_.key.label == name)).lastOption.exists(runsNothing)

  def emptied(ref: ProjectRef): Option[String] = publishing.find(isEmptied(ref, _))

  /** The publishing tasks that do other work than the standard ones. */
  def extended(ref: ProjectRef): Seq[String] = {
    // deployer never runs `publish / packagedArtifacts`, as sbt-gpg signs in it. That plugin's definition does not
    // count.
    val ownFiles = build.definitions("packagedArtifacts").count(_.key.scope == build.scope(ref, Keys.publish.key))
    val signing = build.named(ref, "gpgWarnOnFailure").size
    publishing.filter(name => of(ref, name).nonEmpty && !isEmptied(ref, name)) ++
      (if (ownFiles > signing) List("publish / packagedArtifacts") else Nil)
  }
}
