package org.tapeloop.lab.exercise;

import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What a {@link Judge} found.
 *
 * @param recoverySeconds from the last fault to the last thing that the host had to do; null unless it passed
 */
public record Judgement(
        Verdict verdict, String reason, @Nullable Double recoverySeconds, List<Result.Check> steps) {}
