// sbt lets only its own packages stand between a task and its execution.
package sbt
package rehearsal

/**
 * Thrown in place of an upload, so that what comes before it runs and what comes after it does not. `isCut`: some of
 * the build's own code was left out because of that.
 */
final class Upload(val value: Any, val isCut: Boolean) extends RuntimeException(null, null, false, false)

object Upload {
  private[rehearsal] val end = AttributeKey[Unit]("deployerEnd")

  def standIn(isCut: Boolean): Task[Any] = std.TaskExtra.task(throw new Upload((), isCut))

  /** The upload that caused this failure, if nothing else did. */
  private[rehearsal] def in(failure: Incomplete): Option[Upload] = failure.directCause match {
    case Some(cause) => Some(cause).collect { case upload: Upload => upload }
    case None =>
      val uploads = failure.causes.map(in)
      if (uploads.contains(None)) None else uploads.flatten.sortBy(_.isCut).lastOption
  }

  /** Runs a task as far as its upload, and gives that if it gets there. */
  def reachedBy(task: Task[Any]): Task[Option[Upload]] = {
    val result = std.TaskExtra.singleInputTask(task).result
    std.TaskExtra.singleInputTask(result.copy(info = result.info.set(end, ()))).map {
      case Inc(failure) => in(failure).orElse(throw failure)
      case _            => None
    }
  }
}

/**
 * Runs tasks as sbt does, with two exceptions. A task that sbt's tag marks as an upload is only passed to `leaveOut`.
 * A task that waits for an `Upload` runs only if it `isHarmless`.
 */
final class Engine(inner: NodeView[Task], isHarmless: Task[_] => Boolean, leaveOut: Option[ScopedKey[_]] => Unit)
    extends NodeView[Task] {

  /** Most tasks have no key. They are known by that of the task that needs them. */
  private val keys = java.util.Collections.synchronizedMap(new java.util.IdentityHashMap[Task[_], ScopedKey[_]])

  def inline[T](task: Task[T]): Option[() => T] = inner.inline(task)

  def apply[T](task: Task[T]): Node[Task, T] = {
    val key = task.info.get(Keys.taskDefinitionKey).orElse(Option(keys.get(task)))
    if (task.tags.contains(Tags.Publish)) inner(std.TaskExtra.task(leaveOut(key).asInstanceOf[T]))
    else watched(task, inner(task), needed => key.foreach(keys.put(needed, _)))
  }

  private def watched[T](task: Task[T], node: Node[Task, T], note: Task[_] => Unit): Node[Task, T] = new Node[Task, T] {
    type K[L[x]] = node.K[L]
    val in: K[Task] = node.in
    val alist = node.alist
    alist.toList(in).foreach(note)

    def work(inputs: K[Result]): Either[Task[T], T] = {
      val failures = alist.toList(inputs).collect { case Inc(failure) => failure }
      val uploads = failures.flatMap(Upload.in)
      if (uploads.isEmpty || task.info.get(Upload.end).isDefined) node.work(inputs).left.map { next => note(next); next }
      else if (uploads.size < failures.size) throw Incomplete(None, causes = failures.filter(Upload.in(_).isEmpty))
      else if (uploads.exists(_.isCut) || !isHarmless(task)) throw new Upload((), true)
      else throw new Upload(node.work(alist.transform(inputs, asUploaded)).merge, false)
    }
  }

  private val asUploaded = new (Result ~> Result) {
    def apply[A](result: Result[A]): Result[A] = result match {
      case Inc(failure) => Value(Upload.in(failure).get.value.asInstanceOf[A])
      case value        => value
    }
  }
}
