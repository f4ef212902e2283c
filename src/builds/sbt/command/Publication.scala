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
  private var docsFolder: Option[File] = None
  private var hasEmptyDocs = false
  var hasTriedDocs = false
  val scalaVersion: String = build.scalaVersion(ref)

  /** sbt 1 keeps the suffix of a plugin in attributes. That of a plugin for sbt 2 is an ordinary one. */
  private val pluginSuffix = for {
    sbtVersion <- id.extraAttributes.get("e:sbtVersion") if sbtVersion.matches("[01]\\..*")
    scalaVersion <- id.extraAttributes.get("e:scalaVersion")
  } yield "_" + scalaVersion + "_" + sbtVersion

  private def inCompile[T](key: AttributeKey[T]): Option[T] = build.structure.data.get(build.scope(ref).in(Compile), key)

  private val sourceFolders = inCompile(Keys.unmanagedSourceDirectories.key).getOrElse(Nil).distinct.filter(_.isDirectory)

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
    "isMavenStyle" -> isMavenStyle,
    "sourceFolders" -> sourceFolders
  )

  def holdBack(reason: String): Unit = heldBack = heldBack.orElse(Some(reason))

  /**
   * The task that makes the files. A publication that is not in Maven's style is refused later, so it is not compiled.
   * The model has no `rehearsal`.
   */
  def packaging(rehearsal: Option[Rehearsal]): Task[Seq[(Artifact, File)]] =
    if (!isMavenStyle) task(Nil)
    else rehearsal.fold(build.get(ref, Keys.makePom.key).get.map(withPlaceholders))(_.files(build, ref))

  private def withPlaceholders(pom: File): Seq[(Artifact, File)] = declared.map { artifact =>
    val suffix = pluginSuffix.filter(_ => Publication.suffixingModule.isDefined).getOrElse("")
    val isPom = artifact.extension == "pom" && artifact.classifier.isEmpty
    (artifact.withName(artifact.name + suffix), if (isPom) pom else new File(pom, "unbuilt"))
  }

  /** Keeps copies, as the next Scala version may write to the same paths. */
  def keep(packaged: Seq[(Artifact, File)], folder: File): Unit = {
    if (packaged.isEmpty && isMavenStyle) holdBack(Publication.noFiles)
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

  /** Whether it has code to document, and was packaged without docs. */
  def canMakeDocs: Boolean =
    files.nonEmpty && !files.exists(_("classifier") == Some(Artifact.DocClassifier)) &&
      inCompile(Keys.doc.key).isDefined && (sourceFolders ** ("*.scala" || "*.java")).get.nonEmpty

  /** A build may attach no docs because Scaladoc fails on it, so a failure is left to the rules that need them. */
  def docs: Task[Option[File]] = inCompile(Keys.doc.key).get.result.map(_.toEither.right.toOption)

  def keepDocs(made: Option[File], copy: File): Unit = {
    hasTriedDocs = true
    hasEmptyDocs = made.exists(IO.listFiles(_).isEmpty)
    docsFolder = made.filter(_ => !hasEmptyDocs).map { folder => IO.copyDirectory(folder, copy); copy }
  }

  def toJson: Map[String, Any] = description ++ Map(
    "heldBack" -> heldBack,
    "files" -> files,
    "canMakeDocs" -> canMakeDocs,
    "hasEmptyDocs" -> hasEmptyDocs,
    "docsFolder" -> docsFolder
  )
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
