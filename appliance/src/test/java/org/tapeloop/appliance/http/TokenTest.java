package org.tapeloop.appliance.http;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIllegalArgumentException;

import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.tapeloop.appliance.http.TokenCheck.Verdict;

class TokenTest {
    /** From the tests of the reference implementation of Argon2: the hash of "password". */
    static final String REFERENCE =
            "$argon2id$v=19$m=256,t=2,p=1$c29tZXNhbHQ$nf65EOgLrQMR/uIPnA4rEsF5h7TKyQwu9U1bMCHGi/4";

    private final List<String> hashed = new ArrayList<>();
    private final Deque<Runnable> jobs = new ArrayDeque<>();
    private final TokenCheck check = new TokenCheck(token -> hashed.add(token) && token.equals("right"), jobs::add);

    @Test
    void aHashFromTheReferenceImplementationIsRead() {
        TokenHash hash = TokenHash.parse(REFERENCE);
        assertThat(hash.matches("password")).isTrue();
        assertThat(hash.matches("passwore")).isFalse();
        assertThat(hash.phcString()).isEqualTo(REFERENCE);
    }

    @Test
    void aNewTokenMatchesItsStoredHash() {
        String token = TokenHash.newToken();
        String stored = TokenHash.of(token).phcString();
        assertThat(token).matches("[0-9a-f]{64}").isNotEqualTo(TokenHash.newToken());
        assertThat(stored).startsWith("$argon2id$v=19$m=19456,t=2,p=1$");
        assertThat(TokenHash.parse(stored).matches(token)).isTrue();
    }

    @ParameterizedTest
    @CsvSource({
        "argon2id, argon2i",
        "v=19, v=16",
        "m=256, m=999999999",
        "m=256, m=7",
        "t=2, t=0",
        "t=2, t=99",
        "p=1, p=0",
        "p=1, p=999999999"
    })
    void aHashOfAnotherKindOrCostIsRefusedWithoutBeingShown(String sound, String unsound) {
        assertThatIllegalArgumentException()
                .isThrownBy(() -> TokenHash.parse(REFERENCE.replace(sound, unsound)))
                .withMessageNotContaining("nf65");
    }

    @Test
    void onceTheRightTokenIsKnownNothingIsHashed() {
        List<CompletableFuture<Verdict>> early =
                List.of(check.check("right", "a"), check.check("right", "a"), check.check("right", "a"));
        CompletableFuture<Verdict> behind = check.check("guess", "b");
        jobs.forEach(Runnable::run);
        assertThat(early).allSatisfy(verdict -> assertThat(verdict).isCompletedWithValue(Verdict.RIGHT));
        assertThat(behind).isCompletedWithValue(Verdict.WRONG);
        assertThat(check.check("right", "c")).isCompletedWithValue(Verdict.RIGHT);
        assertThat(check.check("another", "c")).isCompletedWithValue(Verdict.WRONG);
        assertThat(hashed).containsExactly("right");
    }

    @Test
    void oneGuesserNeitherFillsTheQueueNorKeepsTheOwnerOut() {
        List<CompletableFuture<Verdict>> guesses = IntStream.range(0, 100)
                .mapToObj(n -> check.check("guess" + n, "guesser"))
                .toList();
        assertThat(jobs).hasSize(TokenCheck.MAX_WAITING_PER_PEER);
        assertThat(guesses.get(99)).isCompletedWithValue(Verdict.BUSY);
        CompletableFuture<Verdict> owner = check.check("right", "owner");
        jobs.forEach(Runnable::run);
        assertThat(guesses.get(0)).isCompletedWithValue(Verdict.WRONG);
        assertThat(owner).isCompletedWithValue(Verdict.RIGHT);
    }

    @Test
    void manyGuessersFillOnlyAShortQueueWhichThenDrains() {
        IntStream.range(0, 100)
                .mapToObj(n -> check.check("guess" + n, "peer" + n))
                .forEach(verdict -> assertThat(verdict.getNow(Verdict.BUSY)).isEqualTo(Verdict.BUSY));
        assertThat(jobs).hasSize(TokenCheck.MAX_WAITING);
        jobs.forEach(Runnable::run);
        assertThat(check.check("right", "owner")).isNotDone();
    }
}
