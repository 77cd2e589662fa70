package org.tapeloop.fc.loop;

import java.time.Duration;

/**
 * The loop's timeouts. They are in one place because the longer ones must leave room for the shorter. Every timeout
 * that means failure is at least two seconds, because the other ports are processes, which can pause.
 */
public final class Timeouts {
    /** The first wait for a stray LIP to die out, and the first pause before LISM is repeated. Never a failure. */
    static final Duration AL_TIME = Duration.ofMillis(15);

    /** The limit up to which AL_TIME doubles. */
    static final Duration MAX_AL_TIME = Duration.ofMillis(960);

    /** For the answer to an OPN. */
    static final Duration E_D_TOV = Duration.ofSeconds(2);

    /** For a hub to hear anything from a fibre that it has given a LIP. */
    public static final Duration ANSWER = Duration.ofSeconds(2);

    /** For the loop to drain before a host joins or leaves. The paused ports wait LP_TOV for the LIP. */
    static final Duration DRAIN = Duration.ofSeconds(2);

    /** LP_TOV: a port that needs the loop and sees no progress sends a LIP. The owner may be waiting out E_D_TOV. */
    static final Duration LP_TOV = Duration.ofSeconds(3);

    /** For an initialization to end, as a hub sees it. That may take one LP_TOV and then one unanswered LIP. */
    public static final Duration INITIALIZATION = Duration.ofSeconds(8);

    /** R_A_TOV: frames that their recipient has refused for this long are too old to deliver. */
    static final Duration R_A_TOV = Duration.ofSeconds(10);

    /** A port gives up its logins when its loop has been broken for this long, enough for two repairs by the hub. */
    static final Duration LINK_DOWN = Duration.ofSeconds(20);

    private Timeouts() {}
}
