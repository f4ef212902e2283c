package deployer

import sbt._
import sbt.librarymanagement.{FileRepository, MavenRepository, PatternsBasedRepository, URLRepository}
import scala.util.Try

/** Where `publishTo` sends a project's snapshot or release, with the logins that sbt has for it. */
final class Destination(val isSnapshot: Boolean, resolver: Resolver, credentials: Seq[Credentials], isStaging: Boolean) {
  private val pattern = Some(resolver).collect { case each: PatternsBasedRepository => each.patterns }
  private val isMavenLayout =
    pattern.forall(each => each.isMavenCompatible && each.artifactPatterns.exists(_.endsWith(Resolver.mavenStyleBasePattern)))
  private val base = pattern.flatMap(_.artifactPatterns.headOption).map(_.takeWhile(_ != '[').stripSuffix("("))

  private val url: Option[String] = resolver match {
    case maven: MavenRepository => Some(maven.root)
    case _: URLRepository       => base
    case _: FileRepository      => base.map(path => file(path.replace("${user.home}", sys.props("user.home"))).toURI.toString)
    case _                      => None
  }

  val folder: Option[File] = url.filter(_.startsWith("file:")).map { each =>
    Try(IO.toFile(new java.net.URI(each))).getOrElse(file(each.stripPrefix("file:"))).getAbsoluteFile
  }

  private def load(each: Credentials): Either[String, DirectCredentials] = each match {
    case direct: DirectCredentials => Right(direct)
    case stored: FileCredentials   => Credentials.loadCredentials(stored.path)
  }

  /** Other logins, such as the passphrase of a key, stay in sbt. */
  private def isForThisHost(login: DirectCredentials): Boolean =
    url.exists(_.matches("(?i)https?://([^/]*@)?" + java.util.regex.Pattern.quote("" + login.host) + "([:/].*)?"))

  def toJson: Map[String, Any] = Map(
    "name" -> resolver.name,
    "url" -> url,
    "folder" -> folder,
    "isSnapshot" -> isSnapshot,
    "isMavenLayout" -> isMavenLayout,
    "isStaging" -> isStaging,
    // Not every kind of resolver has this method.
    "allowsInsecure" -> Try(resolver.getClass.getMethod("allowInsecureProtocol").invoke(resolver)).toOption,
    "credentialProblems" -> credentials.flatMap(load(_).left.toOption).distinct,
    "credentials" -> credentials.flatMap(load(_).right.toOption).filter(isForThisHost).map { each =>
      Map("realm" -> each.realm, "host" -> each.host, "user" -> each.userName, "password" -> each.passwd).mapValues(Option(_))
    }
  )
}

/** Reads `publishTo`. It usually depends on the version, so the other kind of version is tried too. */
final class Destinations(session: Session, refs: Seq[ProjectRef]) {
  private val loaded = session.build

  /** Only sbt's own default says that there is none. */
  private val isSet = loaded.definitions("publishTo").size > 1

  /** A task that fails here fails again when its project is packaged, and is reported then. */
  private def read(build: Build): Map[ProjectRef, Destination] = {
    val root = ProjectRef(build.structure.root, build.structure.rootProject(build.structure.root))
    val tasks = refs.map { ref =>
      val staging = build.named(ref, "localStaging")
      val found: Task[Option[(ProjectRef, Destination)]] = build.get(ref, Keys.publishTo.key).get.flatMap {
        case None => task(None)
        case Some(resolver) =>
          // All projects register their logins in one store, where the later ones win.
          val credentials = List(root, ref).distinct.flatMap(build.get(_, Keys.credentials.key))
          std.TaskExtra.joinTasks(credentials).join.map { all =>
            Some((ref, new Destination(build.isSnapshot(ref), resolver, all.flatten, staging.contains(Some(resolver)))))
          }
      }
      found.result.map(_.toEither.right.getOrElse(None))
    }
    session.run(tasks).flatten.toMap
  }

  /** For the versions that are built. `isChanged`: they are not those that the build has loaded. */
  def current(isChanged: Boolean): Map[ProjectRef, Destination] =
    if (!isSet) Map.empty else if (isChanged) session.trying(Nil)(read) else read(loaded)

  /** For the release of a snapshot, and the snapshot of a release. A build may refuse to load with such a version. */
  def other(versions: Map[ProjectRef, String]): Map[ProjectRef, Destination] = if (!isSet) Map.empty else {
    val changes = refs.map { ref =>
      val version = versions.getOrElse(ref, loaded.version(ref))
      val isSnapshot = if (versions.contains(ref)) Coordinates.isSnapshot(version) else loaded.isSnapshot(ref)
      (ref, Map("version" -> (if (isSnapshot) version.replaceAll("-?SNAPSHOT$", "") else version + "-SNAPSHOT")))
    }
    Try(session.trying(Coordinates.settings(loaded, changes.toMap))(read)).getOrElse(Map.empty)
  }
}
