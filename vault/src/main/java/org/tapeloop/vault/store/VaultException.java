package org.tapeloop.vault.store;

import java.io.IOException;

/** A vault that cannot be used. The message is one line that names it and the cause, and never a secret. */
public final class VaultException extends IOException {
    /** Why it cannot be used. */
    public enum Problem {
        /** It is down, slow or failing, and asking again may help. */
        UNAVAILABLE,
        /** It will not work until somebody mends the credentials, the region or the folder. */
        REFUSED,
        /** Its bucket, its folder or its head is not there, so what it once confirmed may be lost. */
        GONE,
        /** An object is missing or damaged. */
        LOST,
        /** It has another key, a newer format or another library, or its store ignores conditions. */
        UNFIT,
        /** Another library writes to it. */
        TAKEN
    }

    private final Problem problem;

    public VaultException(Problem problem, Object vault, String cause) {
        super("the vault " + vault + " " + cause);
        this.problem = problem;
    }

    private VaultException(VaultException failure, String advice) {
        super(failure.getMessage() + "; " + advice);
        problem = failure.problem;
    }

    /** The same failure, with what can be done about it. */
    public VaultException advising(String advice) {
        return new VaultException(this, advice);
    }

    /** Throws itself again, unless an object is lost. */
    public void requireLoss() throws VaultException {
        if (problem != Problem.LOST) {
            throw this;
        }
    }

    /** The message, if an object is lost. Any other failure is thrown again. */
    public String describeLoss() throws VaultException {
        requireLoss();
        return String.valueOf(getMessage());
    }

    public Problem problem() {
        return problem;
    }
}
