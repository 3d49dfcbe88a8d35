// A model that, like the stock compiler's output, has its source but no position in its code.
import { e, PackageBuilder, t } from '../../src/daml/builder';

export const SHOP_SOURCE = `module Shop where

exception Closed with
    reason : Text
  where
    message reason

template Till with
    owner : Party
    count : Int
  where
    signatory owner
    ensure count >= 0

    nonconsuming choice Count : Int with
        upTo : Int
      controller owner
      do
        debug "counting"
        let total = fib upTo
        now <- getTime
        pure total

    choice Give : ContractId Till with
        other : Party
      controller owner
      do
        handOver this other

    choice Relay : ContractId Till with
        target : ContractId Till
        other : Party
      controller owner
      do
        kept <- create this with count = count + 1
        exercise target Give with other

    nonconsuming choice Careful : Text with
        other : ContractId Till
      controller owner
      do
        answer <- try do
            seen <- fetch other
            throw (Closed "lunch")
          catch
            Closed reason -> pure reason
        pure answer

handOver : Till -> Party -> Update (ContractId Till)
handOver till heir = create till with owner = heir

fib : Int -> Int
fib n =
  if n < 2
    then n
    else
      let near = fib (n - 1)
          far = fib (n - 2)
      in near + far
`;

/** From 1: the line that holds this text. */
export const lineOf = (text: string, source = SHOP_SOURCE) =>
  source.slice(0, source.indexOf(text)).split('\n').length;

export function shopDar({ name = 'shop', source = SHOP_SOURCE, withSource = true } = {}) {
  const pkg = new PackageBuilder({ name });
  const module = pkg.module('Shop', withSource ? source : undefined);
  const closed = module.exception('Closed', { reason: t.text }, (value) => e.get(value, 'reason'));
  const till = module.template('Till', {
    fields: { owner: t.party, count: t.int64 },
    signatories: (contract) => e.get(contract, 'owner'),
    ensure: (contract) => e.call('GREATER_EQ', e.get(contract, 'count'), e.int(0)),
  });
  const tillId = t.contractId(till);
  const fib = module.value('fib', t.fn(t.int64, t.int64), (self) =>
    e.lambda({ n: t.int64 }, (n) => {
      const less = (by: number) => e.apply(self, e.call('SUB_INT64', n, e.int(by)));
      const sum = e.bind('near', less(1), (near) =>
        e.bind('far', less(2), (far) => e.call('ADD_INT64', near, far)),
      );
      return e.ifElse(e.call('LESS', n, e.int(2)), n, sum);
    }),
  );
  const handOver = module.value('handOver', t.fn(till, t.party, t.update(tillId)), () =>
    e.lambda({ till, heir: t.party }, (old, owner) => e.create(e.set(old, { owner }))),
  );
  const controllers = ({ contract }) => e.get(contract, 'owner');

  till.choice('Count', {
    consuming: false,
    fields: { upTo: t.int64 },
    returns: t.int64,
    controllers,
    body: ({ arg }) =>
      e.block((run) => {
        run(e.call('TRACE', e.text('counting'), e.pure(e.unit)));
        return e.bind('total', e.apply(fib, e.get(arg, 'upTo')), (total) =>
          e.block((run) => (run(e.getTime, 'now'), e.pure(total))),
        );
      }),
  });
  const give = till.choice('Give', {
    fields: { other: t.party },
    returns: tillId,
    controllers,
    body: ({ contract, arg }) => e.apply(handOver, contract, e.get(arg, 'other')),
  });
  till.choice('Relay', {
    fields: { target: tillId, other: t.party },
    returns: tillId,
    controllers,
    body: ({ contract, arg }) =>
      e.block((run) => {
        const count = e.call('ADD_INT64', e.get(contract, 'count'), e.int(1));
        run(e.create(e.set(contract, { count })), 'kept');
        return e.exercise(
          e.get(arg, 'target'),
          give,
          e.record(give.argument, { other: e.get(arg, 'other') }),
        );
      }),
  });
  till.choice('Careful', {
    consuming: false,
    fields: { other: tillId },
    returns: t.text,
    controllers,
    body: ({ arg }) =>
      e.block((run) => {
        const attempt = e.block((run) => {
          run(e.fetch(e.get(arg, 'other')), 'seen');
          return e.raise(t.update(t.text), e.record(closed, { reason: e.text('lunch') }));
        });
        const recover = (exception) =>
          e.match(e.fromAnyException(closed, exception), {
            Some: (caught) => e.some(e.pure(e.get(caught, 'reason'))),
            None: () => e.none(t.update(t.text)),
          });
        return e.pure(run(e.tryCatch(attempt, recover), 'answer'));
      }),
  });
  return pkg.build();
}
