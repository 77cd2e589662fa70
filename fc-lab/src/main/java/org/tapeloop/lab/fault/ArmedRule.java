package org.tapeloop.lab.fault;

import java.time.Duration;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Random;
import java.util.Set;
import org.jspecify.annotations.Nullable;
import org.tapeloop.runtime.Scheduler;
import org.tapeloop.runtime.Timer;

/** A rule in force: it counts its matches, decides which of them it strikes, and keeps what it has yet to undo. */
public final class ArmedRule {
    private final long id;
    private final Rule rule;
    private final Random chance;
    private final long mostHits;
    private final Set<Kept> holds = new LinkedHashSet<>();
    private long matches;
    private long hits;
    private boolean retired;
    private boolean ended;

    /** An event's rule does not match while its last event is starting, or that event's own frames would fire it. */
    boolean resting;

    ArmedRule(long id, Rule rule) {
        this.id = id;
        this.rule = rule;
        // Random's sequence is specified, so a seed means the same everywhere; neighbouring seeds must be spread first.
        chance = new Random(rule.get(Key.SEED, 1L) * 0x9E3779B97F4A7C15L);
        boolean endless =
                rule.has(Key.EVERY) || rule.has(Key.PROBABILITY) || (rule.kind().persists() && !rule.has(Key.NTH));
        mostHits = rule.get(Key.COUNT, endless ? Long.MAX_VALUE : 1);
    }

    public Rule rule() {
        return rule;
    }

    public long matches() {
        return matches;
    }

    public long id() {
        return id;
    }

    FaultKind kind() {
        return rule.kind();
    }

    public boolean isSpent() {
        return ended || retired || hits >= mostHits;
    }

    /** Whether it can still fire, or still holds a frame, a status or a state. */
    public boolean isInForce() {
        return !isSpent() || held() > 0;
    }

    /** Counts a match, and says whether the rule fires on it. */
    boolean fires() {
        matches++;
        Double probability = rule.find(Key.PROBABILITY);
        return probability != null
                ? chance.nextDouble() < probability
                : matches >= rule.get(Key.NTH, 1L) && matches % rule.get(Key.EVERY, 1L) == 0;
    }

    public long hits() {
        return hits;
    }

    void countHit() {
        hits++;
    }

    int held() {
        return holds.size();
    }

    /** Runs {@code release} once: after {@code time} or, if that is null or comes later, when the rule ends. */
    Kept hold(Scheduler scheduler, @Nullable Duration time, Runnable release) {
        Kept hold = new Kept(new Timer(scheduler), release);
        holds.add(hold);
        if (time != null) {
            hold.timer.start(time, hold::release);
        }
        return hold;
    }

    /** Fires no more, though what it holds stays. */
    void retire() {
        retired = true;
    }

    boolean hasEnded() {
        return ended;
    }

    /** Fires no more, and lets go of everything in the order that it was held. */
    void end() {
        ended = true;
        List.copyOf(holds).forEach(Kept::release);
    }

    /** A frame, a status or a state that the rule keeps. */
    final class Kept {
        private final Timer timer;
        private final Runnable release;

        private Kept(Timer timer, Runnable release) {
            this.timer = timer;
            this.release = release;
        }

        boolean isReleased() {
            return !holds.contains(this);
        }

        void release() {
            if (holds.remove(this)) {
                timer.stop();
                release.run();
            }
        }
    }
}
