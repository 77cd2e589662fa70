package org.tapeloop.tape.magstar;

import java.time.Duration;
import java.util.concurrent.Executor;
import java.util.function.Consumer;
import org.tapeloop.scsi.automation.MagstarLibrary;

/** What a Model C12 in random mode tells its second drive. */
final class FakeLibrary implements MagstarLibrary {
    int language;
    boolean tester;
    boolean xlReady = true;
    boolean labelRead = true;
    Duration powerUpTime = Duration.ZERO;
    Verdict verdict = Verdict.BLOCKED;

    private final Executor later;

    FakeLibrary(Executor later) {
        this.later = later;
    }

    @Override
    public String product() {
        return "03570C12";
    }

    @Override
    public int scsiId() {
        return 2;
    }

    @Override
    public int loaderMode() {
        return 2;
    }

    @Override
    public int loaderFlags() {
        return 0;
    }

    @Override
    public int status() {
        return 0x4E;
    }

    @Override
    public int language() {
        return language;
    }

    @Override
    public boolean isTester() {
        return tester;
    }

    @Override
    public boolean isXlReady() {
        return xlReady;
    }

    @Override
    public boolean hasReadLabel() {
        return labelRead;
    }

    @Override
    public Duration powerUpTime() {
        return powerUpTime;
    }

    @Override
    public int statistic(int code) {
        return code == 10 ? 7 : 0;
    }

    @Override
    public void diagnose(Consumer<Verdict> then) {
        later.execute(() -> then.accept(verdict));
    }
}
