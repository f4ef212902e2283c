package deployer

import sbt._
import sbt.internal.librarymanagement.IvySbt
import sbt.librarymanagement.ModuleSettings

/** One project for one Scala version. `isWanted`: it is built although it is held back. */
final class Publication(build: Build, val ref: ProjectRef, var heldBack: Option[String], isWanted: Boolean = false) {
  private val id = build.get(ref, Keys.projectID.key).get
  private val declared = build.get(ref, Keys.artifacts.key).getOrElse(Nil)
  private val isMavenStyle = build.get(ref, Keys.publishMavenStyle.key).getOrElse(true)
  private var files: Seq[Map[String, Any]] = Nil
  val scalaVersion: String = build.scalaVersion(ref)

  /** sbt 1 keeps the suffix of a plugin in attributes. That of a plugin for sbt 2 is an ordinary one. */
  private val pluginSuffix = for {
    sbtVersion <- id.extraAttributes.get("e:sbtVersion") if sbtVersion.matches("[01]\\..*")
    scalaVersion <- id.extraAttributes.get("e:scalaVersion")
  } yield "_" + scalaVersion + "_" + sbtVersion

  private val description = Map[String, Any](
    "project" -> ref.project,
    "scalaVersion" -> scalaVersion,
    "isListed" -> build.scalaVersions(ref).contains(scalaVersion),
    "isWanted" -> isWanted,
    "group" -> id.organization,
    "moduleName" -> id.name,
    "artifactId" -> CrossVersion(id, build.get(ref, Keys.scalaModuleInfo.key).flatten).fold(id.name)(_(id.name)),
    "pluginSuffix" -> pluginSuffix,
    "version" -> id.revision,
    "isMavenStyle" -> isMavenStyle
  )

  /**
   * The task that makes the files. A publication that is not in Maven's style is refused later, so it is not compiled.
   */
  def packaging(isModel: Boolean): Task[Seq[(Artifact, File)]] =
    if (!isMavenStyle) task(Nil)
    else if (isModel) build.get(ref, Keys.makePom.key).get.map(withPlaceholders)
    else build.get(ref, Keys.publishM2Configuration.key).get.map(_.artifacts)

  private def withPlaceholders(pom: File): Seq[(Artifact, File)] = declared.map { artifact =>
    val suffix = pluginSuffix.filter(_ => Publication.suffixingModule.isDefined).getOrElse("")
    val isPom = artifact.extension == "pom" && artifact.classifier.isEmpty
    (artifact.withName(artifact.name + suffix), if (isPom) pom else new File(pom, "unbuilt"))
  }

  /** Keeps copies, as the next Scala version may write to the same paths. */
  def keep(packaged: Seq[(Artifact, File)], folder: File): Unit = {
    if (packaged.isEmpty && isMavenStyle) heldBack = heldBack.orElse(Some(Publication.noFiles))
    files = packaged.zipWithIndex.map { case ((artifact, file), index) =>
      val copy = folder / index.toString / file.getName
      if (file.isFile) IO.copyFile(file, copy)
      Map[String, Any](
        "name" -> artifact.name,
        "classifier" -> artifact.classifier.filter(_.nonEmpty),
        "extension" -> artifact.extension,
        "file" -> file.getAbsolutePath,
        "copy" -> copy
      )
    }
  }

  def toJson: Map[String, Any] = description ++ Map("heldBack" -> heldBack, "files" -> files)
}

object Publication {
  val noFiles = "\"packagedArtifacts\" is empty"

  /**
   * This constructor exists since sbt 1.9. It is found by reflection, so that the command compiles with earlier
   * releases.
   */
  private val suffixingModule = classOf[IvySbt#Module].getConstructors.find { constructor =>
    constructor.getParameterTypes.toList == List(classOf[IvySbt], classOf[ModuleSettings], classOf[Boolean])
  }

  /** The task that writes the published POM of a plugin compiles it too, so `makePom` is made to write that POM. */
  def modelSettings(ref: ProjectRef): Seq[Setting[_]] = suffixingModule.toList.map { constructor =>
    Keys.ivyModule.in(ref) := {
      val isPlugin = Boolean.box(Keys.sbtPlugin.in(ref).value)
      val module = constructor.newInstance(Keys.ivySbt.in(ref).value, Keys.moduleSettings.in(ref).value, isPlugin)
      module.asInstanceOf[IvySbt#Module]
    }
  }
}
