package org.tapeloop.lab.exercise;

import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.tapeloop.fc.frame.Wwn;
import org.tapeloop.fc.link.LinkEvent;
import org.tapeloop.fc.loop.Alpa;
import org.tapeloop.lab.capture.Pcapng;
import org.tapeloop.lab.fault.ArmedRule;
import org.tapeloop.lab.fault.Faults;
import org.tapeloop.lab.fault.Rule;
import org.tapeloop.lab.fault.Watcher;
import org.tapeloop.lab.observe.FrameKind;
import org.tapeloop.lab.observe.ObservedFrame;
import org.tapeloop.runtime.Timer;
import org.tapeloop.text.Durations;

/**
 * One scenario against one host, on the port thread of a real or a simulated library. It arms the faults one after
 * another, then goes through the steps. However it ends, it leaves no rule behind.
 */
public final class ScenarioRun implements Watcher {
    private final Scenario scenario;
    private final Faults faults;
    private final Wwn host;
    private final Duration patience;
    private final Recording recording;
    private final Timer timer;
    private final List<ArmedRule> armed = new ArrayList<>();
    private final Map<String, Witness> everyPort = new HashMap<>();
    private @Nullable String port;
    private @Nullable Witness witness;
    private @Nullable Result result;
    private ObservedFrame.@Nullable Command lastAnswered;
    private long lastCommand;
    private long lastBeforeFault;
    private int fired;
    private int met;
    private long triggeredNanos;
    private long recoveredNanos;
    private long deadlineNanos;

    /**
     * Starts the run. Throws IllegalArgumentException, with nothing armed, if the library does not know the host or a
     * port that the scenario names.
     *
     * @param patience how long each fault may wait for the host to set it off
     * @param now the date and time, for the capture
     */
    public ScenarioRun(Scenario scenario, Faults faults, Wwn host, Duration patience, Instant now) {
        this.scenario = scenario;
        this.faults = faults;
        this.host = host;
        this.patience = patience;
        recording = new Recording(faults.scheduler(), now);
        timer = new Timer(faults.scheduler());
        Optional<String> misfit = scenario.misfit(faults.hosts().find(host).orElseThrow(this::unknownHost), faults);
        if (misfit.isPresent()) {
            result = Result.notApplicable(scenario, faults.topology(), host, misfit.get());
            return;
        }
        scenario.faults().forEach(faults::check);

        faults.watch(this);
        armNext();
    }

    private IllegalArgumentException unknownHost() {
        String known = faults.hosts().all().stream()
                .map(each -> each.portName().toString())
                .collect(Collectors.joining(", "));
        return new IllegalArgumentException("no host " + host + " has logged in"
                + (known.isEmpty() ? ", nor has any other" : "; choose from " + known));
    }

    static double seconds(long nanos) {
        return TimeUnit.NANOSECONDS.toMicros(nanos) / 1e6;
    }

    /** Null while it runs. */
    @Nullable
    public Result result() {
        return result;
    }

    /** What it is waiting for; null once it has a result. */
    @Nullable
    public Stage stage() {
        if (result != null) {
            return null;
        }
        int faultCount = scenario.faults().size();
        return new Stage(
                fired + met + 1,
                faultCount + scenario.expect().size(),
                fired < faultCount
                        ? "the host sets off: " + scenario.faults().get(fired)
                        : "the host" + (scenario.expect().get(met).must().isEmpty() ? ", " : " ")
                                + scenario.expect().get(met),
                seconds(Math.max(0, deadlineNanos - faults.scheduler().nanoTime())));
    }

    private void allow(Duration time, Runnable whenUp) {
        deadlineNanos = faults.scheduler().nanoTime() + time.toNanos();
        timer.start(time, whenUp);
    }

    private void armNext() {
        Rule rule = scenario.faults().get(fired).onlyFor(host);
        armed.add(faults.armChecked(port == null ? rule : rule.orAt(port)));
        allow(
                patience,
                () -> finish(
                        Verdict.NOT_TRIGGERED,
                        "in " + Durations.format(patience) + " the host sent nothing that sets off: "
                                + scenario.faults().get(fired)));
    }

    @Override
    public void onHit(ArmedRule rule, String at, ObservedFrame.@Nullable Command command) {
        if (!armed.contains(rule)) {
            return;
        }
        String text = rule.rule().kind() + ": " + rule.rule().kind().effect();
        if (fired == armed.size() || rule != armed.get(fired)) {
            recording.note(Rung.Kind.FAULT, "", text);
            return;
        }
        recording.remark(Rung.Kind.FAULT, "", text);
        if (fired == 0) {
            lastBeforeFault = lastCommand;
        }
        if (witness == null && !at.equals(Faults.SWITCH) && rule.rule().singlesOutAPort()) {
            port = at;
            witness = new Witness(at, command, lastCommand, command != null && command.equals(lastAnswered));
        }
        if (++fired < scenario.faults().size()) {
            armNext();
        } else if (bansWhatCannotBeSeen()) {
            finish(Verdict.NOT_TRIGGERED, "the fault struck no command, and a step forbids something about one");
        } else {
            triggeredNanos = faults.scheduler().nanoTime();
            recoveredNanos = triggeredNanos;
            awaitStep();
        }
    }

    /** A verdict would be about a fault that did not happen, or not as the scenario has it. */
    @Override
    public void onClear(ArmedRule rule) {
        if (armed.contains(rule) && rule.isInForce()) {
            boolean hasFired = armed.indexOf(rule) < fired;
            finish(
                    Verdict.NOT_TRIGGERED,
                    "the scenario's rule was cleared before it had " + (hasFired ? "ended: " : "fired: ")
                            + rule.rule());
        }
    }

    private boolean bansWhatCannotBeSeen() {
        return (witness == null || !witness.hasCommand())
                && scenario.expect().stream()
                        .flatMap(step -> step.mustNot().stream())
                        .anyMatch(act -> act == Act.REPEATS_THE_COMMAND || act == Act.COMPLETES_THE_COMMAND);
    }

    @Override
    public void onFrame(ObservedFrame observed, ObservedFrame.Fate fate) {
        if (!host.equals(observed.host())) {
            return;
        }
        recording.frame(observed, fate);
        if (observed.command() != null) {
            lastCommand = Math.max(lastCommand, observed.command().number());
        }
        if (observed.kind() == FrameKind.FCP_RSP && fate == ObservedFrame.Fate.PASSED) {
            lastAnswered = observed.command();
        }
        if (fired == 0) {
            return;
        }
        Set<Act> acts = witnessOf(observed).see(observed, fate);
        if (fired == scenario.faults().size()) {
            judge(acts);
        }
    }

    /** Until a fault has singled out one of the library's ports, any of them will do. */
    private Witness witnessOf(ObservedFrame observed) {
        return witness != null
                ? witness
                : everyPort.computeIfAbsent(observed.port(), at -> new Witness(at, null, lastBeforeFault, false));
    }

    private void judge(Set<Act> acts) {
        Step step = scenario.expect().get(met);
        Optional<Act> wrong = step.mustNot().stream().filter(acts::contains).findFirst();
        Optional<Act> right = step.must().stream().filter(acts::contains).findFirst();
        if (wrong.isPresent()) {
            fail("the host " + wrong.get() + (step.must().isEmpty() ? "" : " before it " + step.wanted()));
        } else if (right.isPresent()) {
            recoveredNanos = faults.scheduler().nanoTime();
            advance("the host " + right.get());
        }
    }

    private void awaitStep() {
        Step step = scenario.expect().get(met);
        allow(step.within(), () -> {
            if (step.must().isEmpty()) {
                advance("the host, " + step);
            } else {
                fail("no sign in " + Durations.format(step.within()) + " that the host " + step.wanted());
            }
        });
    }

    private void advance(String seen) {
        recording.remark(Rung.Kind.MET, "", seen);
        if (++met < scenario.expect().size()) {
            awaitStep();
        } else {
            finish(Verdict.PASS, seen);
        }
    }

    private void fail(String reason) {
        recording.remark(Rung.Kind.FAILED, "", reason);
        finish(Verdict.FAIL, reason);
    }

    @Override
    public void onLinkEvent(String at, LinkEvent event) {
        if (event instanceof LinkEvent.LoopInitializing lip) {
            recording.note(Rung.Kind.LINK, at, lip.reset() ? "reset LIP" : "LIP");
        } else if (event instanceof LinkEvent.LoopUp up) {
            recording.note(Rung.Kind.LINK, at, "loop up, AL_PA " + Alpa.format(up.alpa()));
        } else if (event instanceof LinkEvent.Down) {
            recording.note(Rung.Kind.LINK, at, "link down");
        } else if (event instanceof LinkEvent.FabricUp || event instanceof LinkEvent.MultipointUp) {
            recording.note(Rung.Kind.LINK, at, "link up");
        }
    }

    private void finish(Verdict verdict, String reason) {
        stop();
        List<Result.Check> checks = new ArrayList<>();
        for (Step step : scenario.expect()) {
            boolean reached = checks.size() < met || (checks.size() == met && verdict == Verdict.FAIL);
            checks.add(new Result.Check(step.toString(), reached ? checks.size() < met : null));
        }
        boolean loop = faults.hosts().find(host).filter(faults::isOnLoop).isPresent();
        result = Result.notApplicable(scenario, faults.topology(), host, "")
                .with(
                        verdict,
                        reason,
                        verdict == Verdict.PASS ? seconds(recoveredNanos - triggeredNanos) : null,
                        checks,
                        recording.ladder(port),
                        recording.capture(loop ? Pcapng.Medium.LOOP : Pcapng.Medium.ETHERNET));
    }

    /** Ends a run that has no result yet. The rules go in a task of their own, since a frame may be passing. */
    public void stop() {
        timer.stop();
        faults.unwatch(this);

        faults.scheduler().execute(() -> faults.clear(armed));
    }
}
