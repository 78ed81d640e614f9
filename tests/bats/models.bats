#!/usr/bin/env bats
# SPDX-License-Identifier: GPL-2.0 OR MIT
# A model as a plug-in, built from the manual's example.

bats_require_minimum_version 1.5.0

setup() {
	root=$BATS_TEST_DIRNAME/../..
	examples=$root/Documentation/examples
	CAUSALMON=${CAUSALMON:-$root/build/causalmon}
	cd "$BATS_TEST_TMPDIR" || return
}

# Builds model.so from the example, as changed by the sed script $1.
build_model() {
	sed "${1-}" "$examples/allocator_model.c" |
		cc -shared -fPIC -I"$root/uapi" -I"$root/user/include" -o model.so -xc -
}

@test "a plug-in's violation comes with a counterexample" {
	build_model
	run -1 "$CAUSALMON" check --json --model ./model.so "$examples/allocated-twice.edn"
	[ "$(jq -c '[.counterexample[].line]' <<<"$output")" = '[2,4]' ]
}

@test "a plug-in may give a pending operation many outcomes" {
	build_model
	cat >history.edn <<-'END'
		{:process 0 :type :invoke :f :allocate}
		{:process 1 :type :invoke :f :free :value 41}
		{:process 1 :type :ok :f :free :value 41}
	END
	run -0 "$CAUSALMON" check --model ./model.so history.edn
	sed -i 1d history.edn
	run -1 "$CAUSALMON" check --model ./model.so history.edn
}

@test "an operation that a plug-in lacks is refused with its line" {
	build_model
	run -2 "$CAUSALMON" check --model ./model.so "$examples/stale-read.edn"
	[[ $output == *stale-read.edn:[0-9]*"the model allocator has no operation 'write'"* ]]
}

@test "a plug-in that is missing, of another ABI or without a model is refused" {
	run -2 "$CAUSALMON" check --model ./model.so "$examples/allocated-twice.edn"
	[[ $output == *"cannot load the model"* ]]
	build_model 's/CMON_MODEL_ABI/99/'
	run -2 "$CAUSALMON" check --model ./model.so "$examples/allocated-twice.edn"
	[[ $output == *"has ABI 99"* ]]
	build_model 's/causalmon_model =/other =/'
	run -2 "$CAUSALMON" check --model ./model.so "$examples/allocated-twice.edn"
	[[ $output == *"has no model"* ]]
}
