package deployer

import sbt._
import sbt.internal.util.complete.Parser

/** The running sbt. Applying settings takes seconds in a large build, so it is done only where something changes. */
final class Session(start: State) {
  private var pending: Seq[Setting[_]] = Nil
  private var state = start
  var build = new Build(start)

  /** Adds settings, which take effect with the next `switchTo`. */
  def add(settings: Seq[Setting[_]]): Unit =
    pending ++= Project.transform(Scope.replaceThis(Scope.GlobalScope), settings)

  def switchTo(version: String): Unit = {
    val binary = CrossVersion.binaryScalaVersion(version)
    val changesAny = build.structure.allProjectRefs.exists { ref =>
      val compatible = build.scalaVersions(ref).filter(CrossVersion.binaryScalaVersion(_) == binary)
      compatible.exists(_ != build.scalaVersion(ref))
    }
    if (changesAny || pending.nonEmpty) {
      val session = Project.session(state).appendRaw(pending)
      pending = Nil
      state =
        if (changesAny) command("++ " + version, state.put(Keys.sessionSettings, session))
        else BuiltinCommands.reapply(session, build.structure, state)
      build = new Build(state)
    }
  }

  private def command(line: String, state: State): State =
    Parser.parse(line, state.combinedParser).fold(message => throw new MessageOnlyException(message), run => run())

  /** Runs the tasks side by side, as one command would. */
  def run[T](tasks: Seq[Task[T]]): Seq[T] = if (tasks.isEmpty) Nil else {
    val structure = build.structure
    val config = EvaluateTask.extractedTaskConfig(build.extracted, structure, state)
    val (next, result) = EvaluateTask.withStreams(structure, state) { streams =>
      val view = EvaluateTask.nodeView(state, streams, Nil)
      EvaluateTask.runTask(std.TaskExtra.joinTasks(tasks).join, state, streams, structure.index.triggers, config)(view)
    }
    state = next
    result.toEither.fold(incomplete => throw incomplete, values => values)
  }

  /** Drops the commands that the build's `onLoad` has queued with each switch. */
  def end: State = state.exit(true)
}
