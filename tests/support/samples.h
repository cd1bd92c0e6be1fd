/* A request for each route and format, small enough to repeat many times. */
#ifndef TESTS_SAMPLES_H
#define TESTS_SAMPLES_H

static const struct {
  const char *path, *query, *body;
} SAMPLES[] = {
    {"/v1/trajectory", "peaks=true&output=solver&invariant=true", NULL},
    {"/v1/trajectory", "steps=60000&format=csv", NULL},
    {"/v1/trajectory", "", "{\"equations\":\"x'=-a*x;x(0)=2*a\",\"a\":1,\"format\":\"svg\"}"},
    {"/v1/trajectory", "model=generalized&r=1,2&A=0,1;1,0&x0=1,1&alhpa=x", NULL},
    {"/v1/analysis", "equations=x'=y;y'=-x&x0=1&y0=0", NULL},
    {"/v1/analysis", "equations=x'=x*(1-y-x/1e9);y'=y*(x-1)&x0=2&y0=1", NULL},
    {"/v1/sweep", "model=rosenzweig-macarthur&vary=K&from=3&to=4&count=1&t1=1&format=svg", NULL},
    {"/v1/phase-plane", "grid=3&format=svg", NULL},
    {"/v1/sweep", "vary=alpha&from=1&to=2&count=5&peaks=true&t1=1", NULL},
    {"/v1/sweep", "vary=alpha,gamma&from=1,5&to=2,6&count=20,20&t1=0.2&format=svg", NULL},
    {"/v1/fit", "",
     "t,prey,predator\n0,30,4\n2,70,10\n4,36,59\n6,18,19\n8,22,8\n10,27,7\n12,57,12\n"},
    {"/v1/spatial",
     "prey0=if(x<90,1,2)&diffusion=1e3&t1=0.01&frames=1&points=5&noise=0.1&rtol=0.1&format=svg&"
     "width=200",
     NULL},
    {"/v1/spatial",
     "equations=u'=-u;at+t=0:u=2&u0=1&ymax=1&points=3&method=imex-euler&steps=2&t1=0.01&format=csv",
     NULL},
    {"/v1/stochastic", "equations=x'=mod(t,2)-x;x->0:x;every%201:x=x/2&x0=9&runs=20&steps=2", NULL},
    {"/v1/stochastic", "size=1e6&t1=0.01&runs=2&steps=2&format=svg", NULL},
    {"/v1/methods", "", NULL},
    {"/v1/fit", "equations=x'=a*x&x=hare&group=run&where=site:1&bounds=a::9&format=csv",
     "run,site,species,t,n\nA,1,hare,0,1\nA,1,hare,1,3\nA,1,lynx,0,2\nA,1,lynx,1,2\n"
     "\"B\nC\",1,hare,0,2\n\"B\nC\",1,hare,1,5\n"},
};

#endif
