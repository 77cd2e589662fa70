package org.tapeloop.fc.loop;

import java.time.Duration;

/**
 * The times of the loop, together because each must leave room for the one before it. The peers are processes that
 * pause, so none that means failure is under two seconds.
 */
public final class Timeouts {
    /** The first wait for a stray LIP to die out, and the first pause before LISM is repeated. Never a failure. */
    static final Duration AL_TIME = Duration.ofMillis(15);

    /** Those waits double up to this. */
    static final Duration MAX_AL_TIME = Duration.ofMillis(960);

    /** For the answer to an OPN. */
    static final Duration E_D_TOV = Duration.ofSeconds(2);

    /** For a hub to hear anything from a fibre that it has given a LIP. */
    public static final Duration ANSWER = Duration.ofSeconds(2);

    /** For the loop to drain before a host joins or leaves. The paused ports wait LP_TOV for the LIP. */
    static final Duration DRAIN = Duration.ofSeconds(2);

    /** LP_TOV: a port that needs the loop and sees no progress sends a LIP. The owner may be waiting out E_D_TOV. */
    static final Duration LP_TOV = Duration.ofSeconds(3);

    /** For a hub to see an initialization through, which may take one LP_TOV and then one unanswered LIP. */
    public static final Duration INITIALIZATION = Duration.ofSeconds(8);

    /** R_A_TOV: frames that their recipient has refused for this long are too old to deliver. */
    static final Duration R_A_TOV = Duration.ofSeconds(10);

    /** A port whose loop stays broken gives up its logins. The hub has had two tries to heal it. */
    static final Duration LINK_DOWN = Duration.ofSeconds(20);

    private Timeouts() {}
}
