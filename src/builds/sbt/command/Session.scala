package deployer

import sbt._
import sbt.internal.SessionSettings
import sbt.internal.util.complete.Parser
import sbt.rehearsal.Engine

/** The running sbt. Applying settings takes seconds in a large build, so it is done only where something changes. */
final class Session(start: State, guard: Guard) {
  private var pending: Seq[Setting[_]] = Nil
  private var state = start
  var build = new Build(start)

  /** Adds settings, which take effect with the next `switchTo` or `applyPending`. */
  def add(settings: Seq[Setting[_]]): Unit = pending ++= resolved(settings)

  def switchTo(version: String): Unit = {
    val binary = CrossVersion.binaryScalaVersion(version)
    val changesAny = build.structure.allProjectRefs.exists { ref =>
      val compatible = build.scalaVersions(ref).filter(CrossVersion.binaryScalaVersion(_) == binary)
      compatible.exists(_ != build.scalaVersion(ref))
    }
    if (changesAny) load(command("++ " + version, state.put(Keys.sessionSettings, takePending())))
    else applyPending()
  }

  def applyPending(): Unit = if (pending.nonEmpty) reapply(takePending())

  /** Reads the build with further settings. They are gone again once the pending ones are applied. */
  def trying[T](settings: Seq[Setting[_]])(read: Build => T): T = {
    val before = Project.session(state)
    reapply(before.appendRaw(pending ++ resolved(settings)))
    try read(build)
    finally state = state.put(Keys.sessionSettings, before)
  }

  private def resolved(settings: Seq[Setting[_]]) = Project.transform(Scope.replaceThis(Scope.GlobalScope), settings)

  private def takePending(): SessionSettings =
    try Project.session(state).appendRaw(pending)
    finally pending = Nil

  private def reapply(session: SessionSettings): Unit = load(BuiltinCommands.reapply(session, build.structure, state))

  private def load(next: State): Unit = {
    state = next
    build = new Build(next)
  }

  private def command(line: String, state: State): State =
    Parser.parse(line, state.combinedParser).fold(message => throw new MessageOnlyException(message), run => run())

  /** Runs the tasks side by side, as one command would. */
  def run[T](tasks: Seq[Task[T]]): Seq[T] = if (tasks.isEmpty) Nil else {
    val structure = build.structure
    val config = EvaluateTask.extractedTaskConfig(build.extracted, structure, state)
    val (next, result) = EvaluateTask.withStreams(structure, state) { streams =>
      val view = new Engine(EvaluateTask.nodeView(state, streams, Nil), Harmless(_), _.foreach(guard.note))
      EvaluateTask.runTask(std.TaskExtra.joinTasks(tasks).join, state, streams, structure.index.triggers, config)(view)
    }
    state = next
    result.toEither.fold(incomplete => throw incomplete, values => values)
  }

  /** Drops the commands that the build's `onLoad` has queued with each switch. */
  def end: State = state.exit(true)
}
